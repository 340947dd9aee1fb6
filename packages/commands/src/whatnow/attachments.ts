import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { type HeaderField, readHeader, unfold } from '@mailhouse/core/message/header';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { editFile } from '@mailhouse/store/annotate';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { withFile } from '../drafting/originals.ts';
import type { Session } from '../framework/session.ts';

const FIELD = 'Nmh-Attach';

/** The responses that manage a draft's attachments. What the user types is expanded by the user's shell. */
export class Attachments {
  /** What file names are relative to. Editors and other programs don't see it. */
  directory: string;

  constructor(
    private readonly session: Session,
    private readonly draft: () => string,
  ) {
    this.directory = session.host.resolvePath('.');
  }

  async changeDirectory(typed: string): Promise<void> {
    const { output } = await this.shell(`cd ${typed} >/dev/null && pwd`, true);
    this.directory = decodeLossless(output).replace(/\n$/, '') || this.directory;
  }

  async listDirectory(typed: string): Promise<void> {
    await this.shell(`ls ${typed}`, false);
  }

  async attach(typed: string): Promise<void> {
    const names = typed.replace(/^-v(?:\s+|$)/, '');
    if (names === '') throw new MailhouseError('invalid', 'attach command requires file argument(s).');
    const paths = (await this.expand(names)).sort().map((name) => this.absolute(name));
    for (const path of paths) {
      try {
        checkAttachable(path);
        editFile(this.draft(), (draft) => [fieldAtEnd(draft, `${FIELD}: ${path}\n`)], {});
        if (names !== typed) this.session.print(`Attaching ${path} as a ${await attachmentType(this.session, path)}`);
      } catch (error) {
        if (!(error instanceof MailhouseError)) throw error;
        this.session.warn(error.message);
      }
    }
  }

  list(typed: string): void {
    const words = wordsOf(typed);
    if (!words.every((word) => /^-[ln]+$/.test(word))) throw new MailhouseError('invalid', 'usage is alist [-ln].');
    for (const [index, { value }] of withFile(this.draft(), attachmentFields).entries()) {
      const name = typed.includes('l') ? unfold(value) : basename(unfold(value));
      this.session.print(`${typed.includes('n') ? `${index + 1}\t` : ''}${disarmControls(name)}`);
    }
  }

  async detach(typed: string): Promise<void> {
    const isByNumber = wordsOf(typed).includes('-n');
    const names = isByNumber ? wordsOf(typed).filter((word) => word !== '-n') : typed ? await this.expand(typed) : [];
    editFile(
      this.draft(),
      (draft) => {
        const fields = attachmentFields(draft);
        const chosen = new Set<HeaderField>();
        for (const name of names) {
          const left = fields.filter((field) => !chosen.has(field));
          const field = isByNumber ? fields[Number(name) - 1] : this.named(left, name);
          if (field) chosen.add(field);
          else this.session.warn(`there is no attachment ${name}`);
        }
        return fields.filter((field) => chosen.has(field)).map(({ start, end }) => ({ start, end, text: '' }));
      },
      {},
    );
  }

  /** The file names that a typed word could become, quoted for the shell. */
  complete(word: string): string[] {
    const start = word.slice(0, word.lastIndexOf('/') + 1);
    const plain = (text: string) => text.replace(/\\(.)/g, '$1');
    const { home } = this.session.host.profileLocation();
    const directory = resolve(
      this.directory,
      plain(start).replace(/^~(?=\/)/, () => home),
    );
    const prefix = plain(word.slice(start.length));
    const entries = tolerate(['ENOENT', 'ENOTDIR', 'EACCES'], () => readdirSync(directory, { withFileTypes: true }));
    return (entries ?? [])
      .filter(
        ({ name }) => name.startsWith(prefix) && (prefix !== '' || !name.startsWith('.')) && !/\p{Cc}/u.test(name),
      )
      .map(
        (entry) => start + entry.name.replace(/[^\w.,+@%=:\-\P{ASCII}]/gu, '\\$&') + (entry.isDirectory() ? '/' : ''),
      );
  }

  private named(fields: readonly HeaderField[], name: string): HeaderField | undefined {
    const exact = fields.find(({ value }) => resolve(unfold(value)) === resolve(this.directory, name));
    return exact ?? fields.find(({ value }) => basename(unfold(value)) === name);
  }

  private absolute(name: string): string {
    return name.startsWith('/') ? name : `${this.directory.replace(/\/$/, '')}/${name}`;
  }

  private async expand(typed: string): Promise<string[]> {
    const { output } = await this.shell(`printf '%s\\000' ${typed}`, true);
    return decodeLossless(output).split('\0').filter(Boolean);
  }

  private shell(command: string, capture: boolean) {
    const { host } = this.session;
    return host.run([host.environment('SHELL') || '/bin/sh', '-c', command], { directory: this.directory, capture });
  }
}

function attachmentFields(draft: ByteSource): HeaderField[] {
  return readHeader(draft).fields.filter(({ name }) => name.toLowerCase() === FIELD.toLowerCase());
}

function fieldAtEnd(draft: ByteSource, field: string) {
  const { end } = readHeader(draft);
  const isMidLine = end > 0 && draft.read(end - 1, end)[0] !== 0x0a;
  return { start: end, end, text: isMidLine ? `\n${field}` : field };
}

function checkAttachable(path: string): void {
  const failure = `unable to attach ${path}`;
  if (/[\r\n]|\s$/.test(path)) throw new MailhouseError('invalid', `${failure}: a header field cannot hold that name`);
  attempt(failure, () => accessSync(path, constants.R_OK));
  if (statSync(path).isDirectory()) throw new MailhouseError('invalid', `${failure}: Is a directory`);
}

/** The type that mhbuild will give the file. */
async function attachmentType(session: Session, path: string): Promise<string> {
  const { PartSources } = await import('../building/part-sources.ts');
  const { type, parameters } = await new PartSources(session, false).attached(path);
  const charset = parameters.find(({ name }) => name === 'charset');
  return charset ? `${type}; charset=${charset.value}` : type;
}
