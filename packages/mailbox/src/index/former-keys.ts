import { type Digest, digestOfKey, type Key } from '@mailhouse/core/message/key';
import type { AnnotationCheck, Located } from './examine.ts';
import type { IndexFile } from './index-file.ts';
import { bodiesDiffer, headerHash } from './print.ts';
import { existedAt, mayBeCopy, readStamp } from './stamp.ts';

/** A key whose message has left its place, with the file as it was there. */
export interface Former extends Located {
  print: string;
  leftAt: number;
  /** The key that the message has had since. */
  successor: Key | null;
  /** Deleted for good, so no file gets the key back. */
  isRemoved: number;
}

/** A file that has been found in a place. */
export interface Found extends Omit<Located, 'key'> {
  digest: Digest;
  print: string;
  isAnnotationOf?: AnnotationCheck | undefined;
}

/** Bounds the work for a file with very many links or copies. */
export const MOST_TWINS = 16;
/** The print of a key that an index of another version had in use, and that waits to be found again. */
export const CARRIED = '';

/** Whether `found` is the very file that was known, annotated at most. */
export function isSameFile(
  known: Pick<Former, 'key' | 'stamp' | 'print'> & { leftAt?: number },
  found: Found,
): boolean {
  const [was, is] = [readStamp(known.stamp), readStamp(found.stamp)];
  if (was.inode !== is.inode || digestOfKey(known.key) !== found.digest) return false;
  if (known.print === CARRIED) return existedAt(found.stamp, known.leftAt ?? 0);
  if (bodiesDiffer(known.print, found.print)) return false;
  if (was.born > 0 && is.born > 0) return was.born === is.born;
  return (was.size === is.size && was.modified === is.modified) || found.isAnnotationOf?.(known) === true;
}

/** The keys of the messages that have left their places. Each is kept for ever, so that no other message gets it. */
export class FormerKeys {
  /** `treeBorn` is when the mail directory was made, or 0. */
  constructor(
    private readonly file: IndexFile,
    private readonly treeBorn: number,
  ) {}

  withKey(key: Key): Former | undefined {
    return this.file.get('SELECT * FROM former WHERE key = ?', key);
  }

  /** Keeps the keys of the messages that meet a condition with one value. */
  keep(condition: string, value: string, isRemoved = false): void {
    this.file.run(
      `REPLACE INTO former SELECT key, folder, number, inode, stamp, print, ?2, NULL, ?3 FROM message WHERE ${condition}`,
      ...[value, Date.now(), Number(isRemoved)],
    );
  }

  /** For keys that the tree says were deleted for good, before this index or beside it. */
  keepRemoved(keys: readonly Key[]): void {
    this.file.run(
      `INSERT OR IGNORE INTO former SELECT value, '', 0, '', '', '~', 0, NULL, 1 FROM json_each(?)
       WHERE NOT EXISTS (SELECT 1 FROM message WHERE key = value)`,
      JSON.stringify(keys),
    );
  }

  /** For a key that is in use again. */
  drop(key: Key): void {
    this.file.run('DELETE FROM former WHERE key = ?', key);
  }

  succeed(key: Key, successor: Key): void {
    this.file.run('UPDATE former SET successor = ? WHERE key = ?', successor, key);
  }

  /**
   * The key that a file had before it came to its place. With `isFurtherLink` the file has a row in another place too,
   * and may be a new link to it, which is a new message.
   */
  ofFile(found: Found, isFurtherLink: boolean): Former | undefined {
    const { inode, changed } = readStamp(found.stamp);
    const links = this.#latest('inode = ?', inode).filter((former) => isSameFile(former, found));
    // Moving a file changes its ctime, and the index notices afterwards.
    const justMoved = links.filter(({ leftAt }) => leftAt >= Math.floor(changed));
    const likely = justMoved.length > 0 || isFurtherLink ? justMoved : links;
    const near = justMoved.filter(({ folder }) => folder === found.folder);
    return near.find(({ number }) => number === found.number) ?? near[0] ?? likely[0];
  }

  /** The key of the file that this one was made from, and took the place of. */
  ofOriginal(found: Found): Former | undefined {
    return this.#latest('substr(key, 1, 24) = ?', found.digest).find(
      (former) => existedAt(found.stamp, former.leftAt) && this.mayBeMadeFrom(former, found),
    );
  }

  /** By `anno -noinplace`, by copying the file with its time, or by copying the whole tree. */
  mayBeMadeFrom(original: Located & { print: string }, found: Found): boolean {
    const isInPlace = original.folder === found.folder && original.number === found.number;
    if (original.print === CARRIED) return isInPlace;
    if (bodiesDiffer(original.print, found.print)) return false;
    if (headerHash(original.print) !== headerHash(found.print)) return found.isAnnotationOf?.(original) === true;
    const [was, is] = [readStamp(original.stamp), readStamp(found.stamp)];
    if (isInPlace && this.treeBorn > was.changed) return true;
    return mayBeCopy(found.stamp) && Math.abs(was.modified - is.modified) <= 1;
  }

  /** The keys that a file may get back. The last to have left comes first. */
  #latest(condition: string, value: string): Former[] {
    const from = `FROM former WHERE ${condition} AND NOT isRemoved AND successor IS NULL`;
    // Most files have none, and libsql finds that out far sooner with `get`.
    if (!this.file.get(`SELECT 1 ${from}`, value)) return [];
    return this.file.list<Former>(
      ['key', 'folder', 'number', 'stamp', 'print', 'leftAt', 'successor', 'isRemoved'],
      `SELECT * ${from} ORDER BY leftAt DESC LIMIT ${MOST_TWINS}`,
      value,
    );
  }
}
