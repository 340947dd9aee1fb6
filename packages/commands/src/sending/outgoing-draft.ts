import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { fieldValues, readHeader } from '@mailhouse/core/message/header';
import { type Content, sourceContent, withHead } from '@mailhouse/core/posting/content';
import { fieldsText, readDraftHeader } from '@mailhouse/core/posting/draft-header';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import { type MessageFile, openMessageFile } from '@mailhouse/store/message-file';
import { removeFile } from '@mailhouse/store/remove';
import { followMessages } from '../drafting/follow-messages.ts';
import type { Session } from '../framework/session.ts';
import type { GivenSwitch } from '../framework/switches.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';
import { isOwnProc, runStep } from '../posting/own-procs.ts';
import { ownFromField } from '../posting/stamps.ts';
import { PARTLY_POSTED } from '../posting/switches.ts';
import type { Annotate } from './annotation.ts';
import { postWords } from './post-words.ts';

export interface SendOptions {
  given: readonly GivenSwitch[];
  /** Split the draft, and wait this many seconds between the pieces. */
  pause: number | undefined;
  /** Split it if the relay would not take it whole. */
  fit: boolean;
  /** The message to redistribute. */
  original: ByteSource | undefined;
  annotate: Annotate;
}

export type Outcome = 'posted' | 'partly posted' | 'not posted';

/** Encodes a draft in place, as nmh does. False if the buildmimeproc failed. */
export async function encodeDraft(session: Session, path: string, { original, pause }: SendOptions): Promise<boolean> {
  // RFC 2046 wants the pieces of a message in seven bits.
  const isSevenBit = pause !== undefined && isOwnProc(session, 'buildmimeproc');
  const words = ['-auto', ...(original ? ['-dist'] : isSevenBit ? ['-sevenbit'] : [])];
  return (await runStep(session, 'buildmimeproc', [...words, path])) === 0;
}

/** An encoded draft, held open so that what is posted is what was there when send began. */
export class OutgoingDraft {
  readonly file: MessageFile;
  private readonly findPath: () => string | undefined;

  constructor(
    private readonly session: Session,
    readonly path: string,
    private readonly options: SendOptions,
  ) {
    this.file = openMessageFile(session.host.resolvePath(path), path);
    const number = /^[1-9]\d*$/.test(basename(path)) ? Number(basename(path)) : undefined;
    const folder = realpathSync(dirname(path));
    const find = number === undefined ? undefined : followMessages(session.tree, folder, [number]);
    this.findPath = () => {
      const found = find?.()[0];
      const present = found === undefined || found === number ? path : `${folder}/${found}`;
      return this.isUnchangedAt(present) ? present : undefined;
    };
  }

  /** Once it is posted, annotates the originals and renames the draft with a comma. */
  async send(): Promise<Outcome> {
    const { session, options } = this;
    const isResent = options.original !== undefined;
    const draft = this.withAuthor(isResent ? 'Resent-From' : 'From');
    const message = options.original ? redistribution(draft, options.original) : draft;
    const words = postWords(session, options.given, readHeader(draft), isResent);
    const pieces = isResent ? [] : await this.pieces(message, words);
    const outcome = await (pieces.length > 0 ? this.postPieces(pieces, words) : this.postWhole(message, words));
    if (outcome !== 'posted') return outcome;
    this.setAside();
    await options.annotate(message, { isResent, aliasFiles: words.filter((_, at) => words[at - 1] === '-alias') });
    return outcome;
  }

  private withAuthor(name: string): ByteSource {
    const { file } = this;
    if (fieldValues(readHeader(file), name).some((value) => value.trim() !== '')) return file;
    const { fields, bodyStart } = readDraftHeader(file);
    const others = fields.filter((field) => field.name.toLowerCase() !== name.toLowerCase());
    return withHead(`${fieldsText([ownFromField(this.session, name), ...others])}\n`, file, bodyStart);
  }

  private async pieces(message: ByteSource, words: readonly string[]): Promise<Content[]> {
    const { pause, fit } = this.options;
    if (pause === undefined && !fit) return [];
    const { usualPieces, fittedPieces } = await import('./pieces.ts');
    return pause === undefined ? fittedPieces(this.session, message, words) : usualPieces(this.session, message);
  }

  private postWhole(message: ByteSource, words: readonly string[]): Promise<Outcome> {
    // Another postproc gets a copy, since it may edit its file, as one that signs the message does.
    const isAsStored = isOwnProc(this.session, 'postproc') && message === this.file && this.isUnchangedAt(this.path);
    return isAsStored ? this.post(words, this.path) : this.postCopy(words, sourceContent(message));
  }

  private async postPieces(pieces: readonly Content[], words: readonly string[]): Promise<Outcome> {
    const { session, options } = this;
    const isVerbose = options.given.findLast(({ name }) => name === 'verbose')?.value;
    if (isVerbose) session.print(`Sending as ${pieces.length} Partial Messages`);
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) await setTimeout(1000 * (options.pause ?? 0));
      // A blind recipient can take a piece out of a digest, but not out of quoted text.
      const hasBlind = fieldValues(readHeader(this.file), 'bcc').some((value) => value.trim() !== '');
      const outcome = await this.postCopy([...words, ...(hasBlind ? ['-mime'] : [])], piece);
      if (outcome === 'posted') continue;
      if (index > 0) session.warn(`only ${index} of ${pieces.length} partial messages were posted`);
      return index > 0 ? 'partly posted' : outcome;
    }
    return 'posted';
  }

  private postCopy(words: readonly string[], content: Content): Promise<Outcome> {
    return withTemporaryFiles(this.session, (write) => this.post(words, write(content)));
  }

  private async post(words: readonly string[], path: string): Promise<Outcome> {
    const status = await runStep(this.session, 'postproc', [...words, path]);
    if (status === PARTLY_POSTED && isOwnProc(this.session, 'postproc')) return 'partly posted';
    return status === 0 ? 'posted' : 'not posted';
  }

  private isUnchangedAt(path: string): boolean {
    const now = statSync(path, { throwIfNoEntry: false });
    return (['dev', 'ino', 'size', 'mtimeMs'] as const).every((name) => now?.[name] === this.file.stats[name]);
  }

  /** Posting takes long enough for the next draft to have taken this one's name. */
  private setAside(): void {
    try {
      const path = this.findPath();
      if (path !== undefined) removeFile(path);
      else if (existsSync(this.path)) this.session.warn(`${this.path} changed while it was posted, and is kept`);
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      this.session.warn(`the message was posted, but ${error.message}`);
    }
  }
}
