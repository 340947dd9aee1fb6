import { chownSync, lstatSync, readFileSync, renameSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { syncDirectory, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { attempt, tolerate } from '@mailhouse/store/system-error';

const MOST_BYTES = 4 * 1024 * 1024;
const MARK = '\ufeff';

export const changedMeanwhile = (what: string) =>
  new MailhouseError('invalid', `${what} was changed elsewhere in the meantime, and is left as it is.`);

/** Undo must be able to bring back what is removed, so `check` is the one for storing it. */
export function checkRestorable(what: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    throw new MailhouseError('refused', `${what} could not be written back from here, so remove it in the terminal.`);
  }
}

function read(path: string, stats: Stats | undefined): string | undefined {
  if (!stats) return undefined;
  const refuse = (reason: string) =>
    new MailhouseError('refused', `${basename(path)} ${reason}, so it can be edited only in the terminal.`);
  if (!stats.isFile()) throw refuse(stats.isSymbolicLink() ? 'is a symbolic link' : 'is not a plain file');
  if (stats.size > MOST_BYTES) throw refuse('is over 4 MiB');
  if (!(stats.mode & 0o200)) throw refuse('is read-only');
  const text = decodeLossless(readFileSync(path));
  if (text.includes('\0')) throw refuse('is not UTF-8 text');
  // nmh runs an alias file that is a script.
  if (text.startsWith('#!')) throw refuse('is a program');
  return text;
}

/** Replaces a file in one step, with its mode and owner. Undefined, to or from `change`, is no file. */
export function editFile(path: string, change: (text: string | undefined) => string | undefined): void {
  attempt(`unable to write ${basename(path)}`, () => {
    const look = () => lstatSync(path, { throwIfNoEntry: false });
    const stats = look();
    const before = read(path, stats);
    const mark = before?.startsWith(MARK) ? MARK : '';
    const after = change(before?.slice(mark.length));
    if (after === undefined) return rmSync(path, { force: true });

    const bytes = encodeLossless(mark + after);
    if (bytes.length > MOST_BYTES) throw new MailhouseError('limit', `${basename(path)} would be over 4 MiB.`);
    const temporary = writeTemporaryFile(dirname(path), [bytes], stats ? stats.mode & 0o777 : 0o600);
    try {
      const { uid, gid } = stats ?? lstatSync(dirname(path));
      tolerate(['EPERM'], () => chownSync(temporary, uid, gid));
      // Editors take no lock, and the sync above took time.
      if (read(path, look()) !== before) throw changedMeanwhile(basename(path));
      renameSync(temporary, path);
      syncDirectory(dirname(path));
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

/** Puts `line`, or nothing, in the place of `count` lines from the one numbered `first`, or else at the end. */
export function withLine(text: string, place: { first: number; count: number } | undefined, line?: string): string {
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const added = line === undefined ? [] : [line + lineEnd];
  if (!place) return [text.trim() && text.trimEnd() + lineEnd, ...added].join('');
  const lines = text.match(/[^\r\n]*(?:\r*\n|\r)|[^\r\n]+/g) ?? [];
  return lines.toSpliced(place.first - 1, place.count, ...added).join('');
}
