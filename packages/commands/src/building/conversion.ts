import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { readHeader, unfold } from '@mailhouse/core/message/header';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import { type Part, readContentFields } from '@mailhouse/core/mime/part';
import { partContent } from '@mailhouse/core/mime/part-content';
import { readPartTree } from '@mailhouse/core/mime/part-tree';
import type { Entity, Leaf } from '@mailhouse/core/mime-writer/entity';
import { joinContent } from '@mailhouse/core/posting/content';
import type { Field } from '@mailhouse/core/posting/draft-header';
import { concatBytes } from '@mailhouse/core/text/lossless';
import { withFile } from '../drafting/originals.ts';
import { expandCommand } from '../mime/shell-template.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';
import type { PartSources } from './part-sources.ts';

/** The fields that `repl -convertargs` writes. */
export const CONVERSION_FIELD = /^nmh-mhbuild-(file|args)-(.+)$/i;

/** Adds to `parts` what the profile's converters make of the message that is answered. Plain text joins the draft's. */
export async function addConversions(sources: PartSources, fields: readonly Field[], parts: Entity[]): Promise<void> {
  const requests = (wanted: string) =>
    fields.flatMap(({ name, value }) => {
      const [, kind, type = ''] = CONVERSION_FIELD.exec(name.toLowerCase()) ?? [];
      return kind === wanted ? [[type, unfold(value)] as const] : [];
    });
  const args = new Map(requests('args'));
  const files = requests('file');
  for (const path of new Set(files.map(([, file]) => file))) {
    const types = files.filter(([, file]) => file === path).map(([type]) => type);
    const contents = withFile(sources.session.host.resolvePath(path), (file) =>
      partsOfTypes(readPartTree(file), types).map((part) => ({
        part,
        bytes: concatBytes([...partContent(file, part, { localLineEnds: true })]),
      })),
    );
    for (const { part, bytes } of contents) {
      const converted = await convert(sources, part, bytes, args.get(part.type) ?? '');
      const text = parts.find((each): each is Leaf => each.type === 'text/plain' && 'content' in each);
      if (converted?.type === 'text/plain' && text) text.content = joinContent(text.content, converted.content);
      else if (converted) parts.push(converted);
    }
  }
}

/** Of alternatives, only the best that has such a part counts. */
function partsOfTypes(part: Part, types: readonly string[]): Part[] {
  if (part.children.length === 0) return types.includes(part.type) ? [part] : [];
  const found = part.children.map((child) => partsOfTypes(child, types));
  return part.type === 'multipart/alternative' ? (found.findLast(({ length }) => length > 0) ?? []) : found.flat();
}

async function convert(sources: PartSources, part: Part, bytes: Uint8Array, args: string): Promise<Leaf | undefined> {
  const entry = `mhbuild-convert-${part.type}`;
  const template = sources.settings.written(entry);
  if (template === undefined) throw new MailhouseError('missing', `the profile has no ${entry} entry`);
  if (template === '') return undefined;
  const output = await withTemporaryFiles(sources.session, (write) => {
    const expand = (code: string) =>
      /^[fF]$/.test(code) ? write([bytes]) : (parameterValue(part.parameters, code.slice(1, -1)) ?? '');
    const { script, environment } = expandCommand(template, expand);
    return sources.output(`${script} ${args}`, { environment, input: bytes });
  });
  const header = readHeader(bytesSource(output));
  const isLabelled = header.fields[0]?.name.toLowerCase() === 'content-type';
  if (!isLabelled) return { type: 'text/plain', parameters: [], content: [output] };
  const { type, parameters } = readContentFields(header, 'text/plain');
  return { type, parameters, content: [output.subarray(header.bodyStart)] };
}
