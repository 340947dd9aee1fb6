import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { unfold } from '@mailhouse/core/message/header';
import { encodeHeaderOnly, mimeDraft, plainText } from '@mailhouse/core/mime-writer/build-draft';
import { encodeField } from '@mailhouse/core/mime-writer/encode-header';
import type { Entity } from '@mailhouse/core/mime-writer/entity';
import type { WritingOptions } from '@mailhouse/core/mime-writer/write-entity';
import { type Content, joinContent, sourceContent } from '@mailhouse/core/posting/content';
import { fieldsText, readDraftHeader } from '@mailhouse/core/posting/draft-header';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { Composition } from './composition.ts';
import { addConversions, CONVERSION_FIELD } from './conversion.ts';
import type { PartSources } from './part-sources.ts';

interface TranslationOptions extends WritingOptions {
  /** What to call the draft in an error message. */
  file: string;
  auto: boolean;
  /** Undefined reads no line as a directive, not even `#on`. */
  directives: boolean | undefined;
  dist: boolean;
}

const ATTACH_FIELD = /^(?:nmh-)?attach$/i;

/** The MIME draft for a composition file, or undefined if it is to stay as it is. */
export async function translate(
  sources: PartSources,
  draft: ByteSource,
  options: TranslationOptions,
): Promise<Content | undefined> {
  const { fields, bodyStart } = readDraftHeader(draft);
  const attached = fields.filter(({ name, value }) => ATTACH_FIELD.test(name) && value.trim() !== '');
  const isBuilt = fields.some(({ name }) => name.toLowerCase() === 'mime-version');
  if (options.dist || (isBuilt && options.auto)) {
    const [late] = attached;
    if (late)
      throw new MailhouseError('invalid', `too late to attach ${unfold(late.value)}: the draft is built already`);
    const isEncoded = fields.every((field) => encodeField(field, options.headerEncoding) === field);
    return isEncoded && !options.dist ? undefined : encodeHeaderOnly(draft, options);
  }
  const kept = fields.filter(({ name }) => !ATTACH_FIELD.test(name) && !CONVERSION_FIELD.test(name));
  const parts = await bodyParts(sources, draft, bodyStart, options);
  await addConversions(sources, fields, parts);
  const [only] = parts;
  const isConverted = fields.some(({ name }) => CONVERSION_FIELD.test(name));
  if (isConverted && !options.auto && parts.length === 1 && only?.type === 'text/plain' && 'content' in only) {
    // The user has yet to write around the quotation, and send will encode it.
    return joinContent(`${fieldsText([...kept, ...attached])}--------\n`, only.content);
  }
  for (const { value } of attached) parts.push(await sources.attached(unfold(value)));
  return mimeDraft(kept, parts.length > 0 ? parts : [plainText([])], options);
}

async function bodyParts(
  sources: PartSources,
  draft: ByteSource,
  bodyStart: number,
  { file, directives }: TranslationOptions,
): Promise<Entity[]> {
  if (directives === undefined) return bodyStart < draft.size ? [plainText(sourceContent(draft, bodyStart))] : [];
  const firstLine = decodeLossless(draft.read(0, bodyStart)).split('\n').length;
  const body = decodeLossless(draft.read(bodyStart, draft.size));
  return new Composition(body, { file, firstLine }, sources, directives).parts();
}
