import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { parseParameterized } from '@mailhouse/core/mime/parameters';
import { namedLabel } from '@mailhouse/core/mime-writer/build-draft';
import type { Entity, Label, Leaf } from '@mailhouse/core/mime-writer/entity';
import { survey } from '@mailhouse/core/mime-writer/transfer-encoding';
import { type Content, repeatable } from '@mailhouse/core/posting/content';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { messagePath } from '@mailhouse/store/message-file';
import { detectMimeType } from 'nodemailer/lib/mime-funcs';
import { fileChunks, withFile } from '../drafting/originals.ts';
import { selectMessages } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import { MimeSettings } from '../mime/settings.ts';
import { expandCommand } from '../mime/shell-template.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';

const BYTES = 'application/octet-stream';

/** The files, programs and messages that a composition draws on. */
export class PartSources {
  readonly settings: MimeSettings;

  constructor(
    readonly session: Session,
    private readonly isVerbose: boolean,
  ) {
    this.settings = new MimeSettings(session, 'MHBUILD');
  }

  /** For an Attach field. */
  async attached(name: string): Promise<Leaf> {
    const content = this.file(name);
    const { value: type, parameters } = parseParameterized(await this.typeOf(name, content));
    const disposition = this.settings.forType('mhbuild-disposition', { type })?.toLowerCase();
    return {
      type,
      parameters: [...parameters, { name: 'name', value: basename(name) }],
      id: false,
      ...namedLabel(basename(name), disposition === 'inline' ? disposition : undefined),
      content,
      isVerbatim: true,
    };
  }

  /** For a type directive, which names a file, a `|command` or nothing. */
  async composed(label: Label, source: string): Promise<Leaf> {
    if (source.startsWith('|')) return { ...label, content: [await this.output(source.slice(1), {})] };
    if (source === '') return { ...label, content: [await this.composedByProfile(label)] };
    const { disposition } = label;
    if (disposition && !disposition.parameters.some(({ name }) => name === 'filename')) {
      disposition.parameters.push({ name: 'filename', value: basename(source) });
    }
    return { ...label, content: this.file(source) };
  }

  /** For `#forw [+folder] [msgs]`. The name of a folder may hold spaces if it is a path and numbers follow. */
  async forwarded(label: Label, operands: readonly string[]): Promise<Entity> {
    const [, path, numbers] = /^(\+\/.*?)((?: \d+)+)$/.exec(operands.join(' ')) ?? [];
    const isFolder = (word: string) => /^[+@]/.test(word);
    const words = path && numbers ? [path, ...numbers.trim().split(' ')] : operands;
    const args = { folders: words.filter(isFolder), words: words.filter((word) => !isFolder(word)) };
    const selection = await selectMessages(this.session, args, 'cur');
    const contents = selection.numbers.map((number) =>
      this.file(messagePath(this.session.tree, selection.folder.name, number)),
    );
    const [only] = contents;
    if (only && contents.length === 1) return { ...label, encoding: undefined, content: only };
    const parts = contents.map((content): Leaf => ({ type: label.type, parameters: [], id: false, content }));
    return { ...label, type: 'multipart/digest', parts };
  }

  /** What a shell command prints. */
  async output(script: string, options: { environment?: Record<string, string>; input?: Uint8Array; capture?: false }) {
    if (this.isVerbose) this.session.host.writeError(`composing content using command ${script.trim()}\n`);
    const { status, output } = await this.session.host.run(['/bin/sh', '-c', script], { capture: true, ...options });
    if (status !== 0) throw new MailhouseError('system', `${script.trim()} exited with status ${status}`);
    return output;
  }

  private file(name: string): Content {
    const path = this.session.host.resolvePath(name);
    withFile(path, () => {});
    return repeatable(() => fileChunks(path));
  }

  private composedByProfile(label: Label): Promise<Uint8Array> {
    const template = this.settings.forType('mhbuild-compose', label);
    if (!template) throw new MailhouseError('missing', `don't know how to compose content ${label.type}`);
    return withTemporaryFiles(this.session, async (write) => {
      const file = write([]);
      const parameters = label.parameters.map(({ name, value }) => `${name}=${value}`);
      const escapes: Record<string, string | string[]> = { a: parameters, f: file, F: file, s: basename(label.type) };
      const { script, environment } = expandCommand(template, (code) => escapes[code]);
      const output = await this.output(script, { environment, ...(template.includes('%F') && { capture: false }) });
      return output.length > 0 ? output : readFileSync(file);
    });
  }

  /** By file(1), or else by the name, or else by whether it is text. */
  private async typeOf(name: string, content: Content): Promise<string> {
    const { host } = this.session;
    const script = 'file --brief --dereference --mime "$0" 2>/dev/null';
    const { output } = await host.run(['/bin/sh', '-c', script, host.resolvePath(name)], { capture: true });
    const told = decodeLossless(output).trim();
    if (/^(?!inode|multipart|message\/(?!rfc822))[\w.+-]+\/[\w.+-]+(?:;|$)/.test(told) && !told.startsWith(BYTES)) {
      return told.startsWith('text/') ? told.replace('; charset=binary', '') : told.replace(/;.*/s, '');
    }
    const guessed = detectMimeType(basename(name));
    if (guessed !== BYTES && !guessed.startsWith('multipart/')) return guessed;
    const { isUtf8, hasNul } = survey(content);
    return isUtf8 && !hasNul && !told.startsWith(BYTES) ? 'text/plain' : BYTES;
  }
}
