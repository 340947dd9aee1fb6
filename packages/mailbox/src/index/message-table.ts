import { randomBytes } from 'node:crypto';
import { digestOfKey } from '@mailhouse/core/message/key';
import type { Summary } from '@mailhouse/core/message/summary';
import type { Located, Place } from './examine.ts';
import type { IndexFile } from './index-file.ts';

export interface Entry extends Located {
  stamp: string;
  messageId: string | null;
  /** What the pieces of a message/partial share. */
  partialId: string | null;
  /** JSON. */
  summary: string;
  /** When it came to its place. Negative once it is settled. */
  seenAt: number;
  /** Its id in Contents. */
  content: number;
}

/** What searching and sorting need of the summary. */
type Facts = Pick<Summary, 'date' | 'size' | 'hasAttachment' | 'isReplied'>;

/** A message that has left its place keeps its record, so that it gets its key back where it turns up. */
type Departed = Omit<Entry, keyof Place> & { folder: null; number: null };

const DEPARTED_KEPT_MS = 30 * 24 * 3600 * 1000;
/** A refile links, then unlinks. A link younger than this is taken for the first half of one. */
const REFILE_MS = 10_000;
/** Bounds the work for a file with very many links or copies. */
const MOST_TWINS = 16;

const TOUCHED_KEPT = 64;

type Touched = Pick<Entry, 'folder' | 'number' | 'content'>;
export type RowEntry = Pick<Entry, 'key' | 'folder' | 'number' | 'summary'>;

interface Surroundings {
  /** The inode of the file that is in a place now. */
  inodeAt(place: Place): string | undefined;
  /** Called for a place whose entry was changed on behalf of another. */
  displaced(place: Place): void;
}

/** The indexed messages, and the dealing of keys: a digest, with a suffix for each further identical copy. */
export class MessageTable {
  /** Moves whenever a message comes, goes or changes. */
  revision = 0;
  /** One for each of the last revisions. */
  #touched: Touched[] = [];

  constructor(
    private readonly file: IndexFile,
    private readonly surroundings: Surroundings,
  ) {
    file.run('DELETE FROM message WHERE folder IS NULL AND seenAt < ?', Date.now() - DEPARTED_KEPT_MS);
  }

  at({ folder, number }: Place): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE folder = ? AND number = ?', folder, number);
  }

  /** In the order given. Empty places are left out. */
  atEach(places: readonly Place[]): RowEntry[] {
    return this.file.list<RowEntry>(
      ['key', 'folder', 'number', 'summary'],
      `SELECT message.key, folder, number, summary FROM json_each(?) CROSS JOIN message
       ON folder = value ->> 0 AND number = value ->> 1`,
      JSON.stringify(places.map(({ folder, number }) => [folder, number])),
    );
  }

  /** What has come, gone or changed. Undefined if that is too much to tell. */
  touchedSince(revision: number): Touched[] | undefined {
    const first = this.#touched.length - (this.revision - revision);
    return first < 0 ? undefined : this.#touched.slice(first);
  }

  #touch({ folder, number, content }: Touched): void {
    this.revision++;
    if (this.#touched.push({ folder, number, content }) > TOUCHED_KEPT) this.#touched.shift();
  }

  withRowid(rowid: number): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE rowid = ?', rowid);
  }

  withKey(key: string): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE key = ? AND folder IS NOT NULL', key);
  }

  /** The identical copies of a message, those in `folder` first. */
  copiesOf(key: string, folder: string): Entry[] {
    // The plus keeps SQLite on the key's index.
    return this.file.all(
      `SELECT * FROM message WHERE key >= ?1 AND key < ?1 || '.' AND +folder IS NOT NULL
       ORDER BY folder = ?2 DESC, key = ?3 DESC LIMIT ${MOST_TWINS}`,
      ...[digestOfKey(key), folder, key],
    );
  }

  /** Those that have departed count too. */
  hasHadCopies(key: string): boolean {
    const sql = "SELECT 1 FROM message WHERE key >= ?1 AND key < ?1 || '.' LIMIT 1 OFFSET 1";
    return this.file.get(sql, digestOfKey(key)) !== undefined;
  }

  /** Lowest number first. */
  keysBetween(folder: string, low: number, high: number): { key: string; number: number }[] {
    const sql = 'SELECT key, number FROM message WHERE folder = ? AND number BETWEEN ? AND ? ORDER BY number';
    return this.file.all(sql, folder, low, high);
  }

  withMessageId(messageId: string): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE messageId = ? AND +folder IS NOT NULL', messageId);
  }

  withPartialId(partialId: string): Entry[] {
    return this.file.all('SELECT * FROM message WHERE partialId = ?', partialId);
  }

  /** Indexes the file that is now in a place, where `previous` was. */
  put(found: Omit<Entry, 'key' | 'seenAt'>, digest: string, facts: Facts, previous: Entry | undefined): Entry {
    this.#touch(found);
    const sameContent = previous && digestOfKey(previous.key) === digest ? previous : undefined;
    const same = sameContent?.inode === found.inode ? sameContent : undefined;
    if (previous && !same) this.vacate(previous);
    const key = same?.key ?? this.#keyFor(digest, found.inode, sameContent?.key);
    const entry = { key, seenAt: same?.seenAt ?? Date.now(), ...found };
    const { folder, number, inode, stamp, messageId, partialId, summary, seenAt, content } = entry;
    this.file.run(
      'REPLACE INTO message VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...[key, folder, number, inode, stamp, messageId, partialId, summary, seenAt, content],
      ...[facts.date, facts.size, Number(facts.hasAttachment), Number(facts.isReplied)],
    );
    return entry;
  }

  vacate(entry: Entry): void {
    this.#touch(entry);
    this.#depart('key = ?', entry.key);
    const arrival = this.#linksOf(entry.inode, digestOfKey(entry.key)).find(
      (link) => link.folder !== null && link.seenAt > Math.max(Math.abs(entry.seenAt), Date.now() - REFILE_MS),
    );
    if (!arrival?.folder) return;
    this.file.run('UPDATE OR REPLACE message SET key = ? WHERE key = ?', entry.key, arrival.key);
    this.surroundings.displaced(arrival);
  }

  /** For a link that is known to be no half of a refile, so that it never takes the key of its source. */
  settle({ folder, number }: Place): void {
    this.file.run('UPDATE message SET seenAt = -abs(seenAt) WHERE folder = ? AND number = ?', folder, number);
  }

  /** Takes a few messages out of a folder that has gone. Returns whether it had any. */
  vacateSome(folder: string): boolean {
    if (!this.file.get('SELECT 1 FROM message WHERE folder = ?', folder)) return false;
    this.revision++;
    this.#touched = [];
    this.#depart('rowid IN (SELECT rowid FROM message WHERE folder = ? LIMIT 100)', folder);
    return true;
  }

  #depart(condition: string, value: string): void {
    this.file.run(
      `UPDATE message SET folder = NULL, number = NULL, messageId = NULL, partialId = NULL, summary = '', seenAt = ?
       WHERE ${condition}`,
      ...[Date.now(), value],
    );
  }

  /** Those in place come first, then the last to have left: a file that turns up is most likely that one. */
  #linksOf(inode: string, digest: string): (Entry | Departed)[] {
    // Most files have none, and libsql finds that out far sooner with `get`.
    if (!this.file.get('SELECT 1 FROM message WHERE inode = ?', inode)) return [];
    return this.file.all(
      `SELECT * FROM message WHERE inode = ? AND substr(key, 1, ?) = ?
       ORDER BY folder IS NULL, seenAt DESC LIMIT ${MOST_TWINS}`,
      ...[inode, digest.length, digest],
    );
  }

  /** Best is the key that this very file had; then that of a copy written over it, as `anno -noinplace` does. */
  #keyFor(digest: string, inode: string, overwritten: string | undefined): string {
    const wishes = [
      ...this.#linksOf(inode, digest).map(({ key }) => key),
      ...(overwritten ? [overwritten] : []),
      digest,
      `${digest}-${BigInt(inode).toString(36)}`,
    ];
    return wishes.find((key) => this.#claim(key)) ?? `${digest}-${randomBytes(6).toString('hex')}`;
  }

  /** A key is free unless its holder is still in its place. */
  #claim(key: string): boolean {
    const holder = this.withKey(key);
    if (!holder) return true;
    if (this.surroundings.inodeAt(holder) === holder.inode) return false;
    this.#touch(holder);
    this.surroundings.displaced(holder);
    return true;
  }
}
