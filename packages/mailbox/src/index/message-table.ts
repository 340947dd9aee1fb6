import { randomBytes } from 'node:crypto';
import { type Digest, digestOfKey, type Key } from '@mailhouse/core/message/key';
import type { Summary } from '@mailhouse/core/message/summary';
import type { Located, Place } from './examine.ts';
import { type FormerKeys, type Found, isSameFile, MOST_TWINS } from './former-keys.ts';
import type { IndexFile } from './index-file.ts';
import { fileKey, isUnwritten, readStamp } from './stamp.ts';

export interface Entry extends Located {
  inode: string;
  print: string;
  messageId: string | null;
  /** What the pieces of a message/partial share. */
  partialId: string | null;
  /** JSON. */
  summary: string;
  /** Its id in Contents. */
  content: number;
  /** When it was found as a further link to a file. Null once that is known to be no half of a refile. */
  linkedAt: number | null;
  /** When it was last seen to leave a place. */
  movedAt: number | null;
  /** The id of the last operation that set out to link it into a folder. */
  linkedBy: string | null;
  /** When it arrived, or came back from a snooze, in seconds. */
  received: number;
}

type Filed = Found & Pick<Entry, 'messageId' | 'partialId' | 'content'> & { summary: Summary };
export type Twin = Located & Pick<Entry, 'inode' | 'print'>;
type Standing = Pick<Entry, 'key' | 'linkedAt' | 'movedAt' | 'linkedBy'>;
/** One that has left tells its conversation, as its content may be erased before anybody asks. */
export type Touched = Pick<Entry, 'folder' | 'number' | 'content'> & { thread?: number | null | undefined };
export type RowEntry = Pick<
  Entry,
  'key' | 'folder' | 'number' | 'summary' | 'stamp' | 'print' | 'content' | 'received'
>;

/** A refile links, then unlinks. A link younger than this may be the first half of one. */
const REFILE_MS = 10_000;
const TOUCHED_KEPT = 64;
/** The keys with a suffix and a given digest, in the words of their index. */
const SUFFIXED = 'length(key) > 24 AND substr(key, 1, 24) = ?1';

interface Surroundings {
  /** The stamp of the file that is in a place now. */
  stampAt(place: Place): string;
  /** Called for a place whose entry was changed on behalf of another. */
  displaced(place: Place): void;
  /** Called just before the messages that meet a condition with one value stop using their contents. */
  releasing(condition: string, value: string): void;
}

/** The indexed messages, and the dealing of keys: a digest, with a suffix if that has ever named another message. */
export class MessageTable {
  /** Moves whenever a message comes, goes or changes. */
  revision = 0;
  /** One for each of the last revisions. */
  #touched: Touched[] = [];
  /** Those that left while their file had a young link elsewhere. */
  readonly #openMoves: Entry[] = [];

  constructor(
    private readonly file: IndexFile,
    readonly former: FormerKeys,
    private readonly surroundings: Surroundings,
  ) {}

  at({ folder, number }: Place): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE folder = ? AND number = ?', folder, number);
  }

  /** In the order given. Empty places are left out. */
  atEach(places: readonly Place[]): RowEntry[] {
    return this.file.list<RowEntry>(
      ['key', 'folder', 'number', 'summary', 'stamp', 'print', 'content', 'received'],
      `SELECT message.key, folder, number, summary, stamp, print, content, received FROM json_each(?) CROSS JOIN message
       ON folder = value ->> 0 AND number = value ->> 1`,
      JSON.stringify(places.map(({ folder, number }) => [folder, number])),
    );
  }

  /** What has come, gone or changed. Undefined if that is too much to tell. */
  touchedSince(revision: number): Touched[] | undefined {
    const first = this.#touched.length - (this.revision - revision);
    return first < 0 ? undefined : this.#touched.slice(first);
  }

  #touch({ folder, number, content, thread }: Touched): void {
    this.revision++;
    if (this.#touched.push({ folder, number, content, thread }) > TOUCHED_KEPT) this.#touched.shift();
  }

  #touchLeaving(entry: Entry): void {
    const content = this.file.get<Pick<Touched, 'thread'>>('SELECT thread FROM content WHERE id = ?', entry.content);
    this.#touch({ ...entry, thread: content?.thread });
  }

  withRowid(rowid: number): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE rowid = ?', rowid);
  }

  rowidOf({ key }: Entry): number {
    return this.file.get<{ id: number }>('SELECT rowid AS id FROM message WHERE key = ?', key)?.id ?? -1;
  }

  #holderOf(key: Key): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE key = ?', key);
  }

  /** The message that has a key, or had it halfway through a refile. */
  withKey(key: Key): Entry | undefined {
    const holder = this.#holderOf(key);
    const successor = !holder && this.former.withKey(key)?.successor;
    return successor ? this.withKey(successor) : holder;
  }

  /** Some of the messages with the digest of a key, those in `folder` first. Their bytes may differ. */
  twinsOf(key: Key, folder: string): Twin[] {
    const digest = digestOfKey(key);
    if (!this.file.get("SELECT 1 FROM message WHERE key >= ?1 AND key < ?1 || '.'", digest)) return [];
    const suffixed = (test: string) =>
      `SELECT * FROM (SELECT * FROM message WHERE ${SUFFIXED} AND folder ${test} ?2 LIMIT ${MOST_TWINS})`;
    const sql = ['SELECT * FROM message WHERE key = ?1', ...['=', '<', '>'].map(suffixed)].join(' UNION ALL ');
    const twins = this.file.list<Twin>(['key', 'folder', 'number', 'inode', 'stamp', 'print'], sql, digest, folder);
    return twins.sort((a, b) => Number(b.folder === folder) - Number(a.folder === folder));
  }

  /** All the messages with a digest whose print starts so. */
  alike(digest: Digest, printStart: string): Located[] {
    return this.file.list<Located>(
      ['key', 'folder', 'number', 'stamp'],
      `SELECT * FROM (SELECT * FROM message WHERE key = ?1 UNION ALL SELECT * FROM message WHERE ${SUFFIXED})
       WHERE instr(print, ?2) = 1`,
      ...[digest, printStart],
    );
  }

  /** A few of the messages with the same content, in a folder or outside it. Links to its file come first. */
  sharing({ content, inode }: Entry, where: 'in' | 'outside', folder: string): Entry[] {
    const sql = (test: string) => `SELECT * FROM message WHERE content = ? AND folder ${test} ? LIMIT ${MOST_TWINS}`;
    return (where === 'in' ? ['='] : ['<', '>'])
      .flatMap((test) => this.file.all<Entry>(sql(test), content, folder))
      .sort((a, b) => Number(b.inode === inode) - Number(a.inode === inode));
  }

  /** Whether another message has, or has had, the digest of this one. With `isLinked`, only the same file counts. */
  hasHadTwins({ key, inode, stamp }: Entry, isLinked: boolean): boolean {
    const digest = digestOfKey(key);
    const start = isLinked ? fileKey(digest, stamp) : digest;
    const condition = `(key = ?1 OR key >= ?2 AND key < ?2 || '~') AND key != ?3 AND (?4 IS NULL OR +inode = ?4)`;
    return ['message', 'former'].some((table) =>
      this.file.get(`SELECT 1 FROM ${table} WHERE ${condition}`, digest, start, key, isLinked ? inode : null),
    );
  }

  /** Lowest number first. They are read a few at a time. */
  *between(folder: string, low: number, high: number): Iterable<Pick<Entry, 'key' | 'number' | 'stamp' | 'print'>> {
    for (let from: number | undefined = low; from !== undefined; ) {
      const some: Pick<Entry, 'key' | 'number' | 'stamp' | 'print'>[] = this.file.list(
        ['key', 'number', 'stamp', 'print'],
        `SELECT key, number, stamp, print FROM message WHERE folder = ? AND number BETWEEN ? AND ?
         ORDER BY number LIMIT 1000`,
        ...[folder, from, high],
      );
      yield* some;
      const last = some.at(-1);
      from = last && last.number + 1;
    }
  }

  withMessageId(messageId: string): Entry | undefined {
    return this.file.get('SELECT * FROM message WHERE messageId = ?', messageId);
  }

  withPartialId(partialId: string): Entry[] {
    return this.file.all('SELECT * FROM message WHERE partialId = ?', partialId);
  }

  /** Indexes the file that is now in a place, where `previous` was. */
  put(found: Filed, previous: Entry | undefined): Entry {
    this.#touch(found);
    const { folder, number, stamp, print, messageId, partialId, content, summary: facts } = found;
    const { inode } = readStamp(stamp);
    const same = previous && isSameFile(previous, found) ? previous : undefined;
    if (previous && !same) this.vacate(previous);
    if (same && same.content !== content) {
      this.#touchLeaving(same);
      this.surroundings.releasing('key = ?1', same.key);
    }
    // A write through one link of a file is told only to the directory of that link.
    if (previous?.inode === inode && !isUnwritten(previous.stamp, stamp))
      for (const link of this.#linksOf(inode)) if (link.key !== previous.key) this.surroundings.displaced(link);

    const { key, linkedAt, movedAt, linkedBy } = same ?? this.#deal(found, inode);
    const summary = JSON.stringify(facts);
    const received = Math.max(facts.received ?? facts.date, same?.received ?? Number.NEGATIVE_INFINITY);
    this.file.run(
      'REPLACE INTO message VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...[key, folder, number, inode, stamp, print, messageId, partialId, summary, content],
      ...[facts.date, facts.size, Number(facts.hasAttachment), Number(facts.isReplied), linkedAt, movedAt, linkedBy],
      received,
    );
    const place = { folder, number, inode, stamp };
    return { key, ...place, print, messageId, partialId, summary, content, linkedAt, movedAt, linkedBy, received };
  }

  #deal(found: Found, inode: string): Standing {
    const { digest, stamp } = found;
    const hasTwins = ['message', 'former'].map((table) => `SELECT 1 FROM ${table} WHERE key >= ?1 AND key < ?1 || '.'`);
    if (!this.file.get(hasTwins.join(' UNION ALL '), digest))
      return { key: digest, linkedAt: null, movedAt: null, linkedBy: null };

    const isInPlace = (twin: Twin) => {
      if (readStamp(this.surroundings.stampAt(twin)).inode === twin.inode) return true;
      const entry = this.at(twin);
      if (entry) this.vacate(entry);
      this.surroundings.displaced(twin);
      return false;
    };
    // The file may turn up here before it is missed where it was.
    const isFurtherLink = this.#linksOf(inode).filter((link) => isInPlace(link) && isSameFile(link, found)).length > 0;
    let own = this.former.ofFile(found, isFurtherLink);
    if (!own && !isFurtherLink) {
      for (const twin of this.twinsOf(digest, found.folder))
        if (this.former.mayBeMadeFrom(twin, found)) isInPlace(twin);
      own = this.former.ofOriginal(found);
    }
    if (own) {
      this.former.drop(own.key);
      const hasMoved = own.folder !== found.folder || own.number !== found.number;
      return { key: own.key, linkedAt: null, movedAt: hasMoved ? own.leftAt : null, linkedBy: null };
    }
    // Every index gives a file the same suffix, unless it has several links.
    let key: Key = this.#hasBeenDealt(digest) ? fileKey(digest, stamp) : digest;
    while (key !== digest && this.#hasBeenDealt(key)) key = fileKey(digest, stamp, randomBytes(3).toString('hex'));
    const now = Date.now();
    const isYoungLink = isFurtherLink && readStamp(stamp).changed > now - REFILE_MS;
    return { key, linkedAt: isYoungLink ? now : null, movedAt: null, linkedBy: null };
  }

  #hasBeenDealt(key: Key): boolean {
    const sql = 'SELECT 1 FROM message WHERE key = ?1 UNION ALL SELECT 1 FROM former WHERE key = ?1';
    return this.file.get(sql, key) !== undefined;
  }

  #linksOf(inode: string): Entry[] {
    const sql = `SELECT * FROM message WHERE inode = ? ORDER BY linkedAt DESC LIMIT ${MOST_TWINS}`;
    // Most files have none, and libsql finds that out far sooner with `get`.
    return this.file.get('SELECT 1 FROM message WHERE inode = ?', inode) ? this.file.all(sql, inode) : [];
  }

  /** For a message that is no longer in its place, and may turn up in another. */
  vacate(entry: Entry): void {
    this.#touchLeaving(entry);
    this.#depart('key = ?1', entry.key);
    if (this.file.get('SELECT 1 FROM message WHERE inode = ?', entry.inode)) this.#openMoves.push(entry);
  }

  /** For a message that this mailbox has just deleted. */
  retire(entry: Entry): void {
    this.#touchLeaving(entry);
    this.#depart('key = ?1', entry.key, true);
  }

  /** For a message that this mailbox has just moved, so that nothing need be guessed. */
  move(entry: Entry, to: Place): void {
    const stale = this.at(to);
    // A link to the same file is what a crash left of this move.
    if (stale?.inode === entry.inode) this.retire(stale);
    else if (stale) this.vacate(stale);
    this.#touch(entry);
    this.#touch({ ...to, content: entry.content });
    const sql = 'UPDATE message SET folder = ?, number = ?, linkedAt = NULL, movedAt = ? WHERE key = ?';
    this.file.run(sql, to.folder, to.number, Date.now(), entry.key);
    if (stale) this.surroundings.displaced(to);
  }

  /** For a link that is known to be no half of a refile, so that it never takes the key of its source. */
  settle({ key }: Entry): void {
    this.file.run('UPDATE message SET linkedAt = NULL WHERE key = ?', key);
  }

  /** Puts a message on top of the order by date received. Its file stays as it is, so a new index forgets this. */
  noteWaking(entry: Entry): void {
    this.#touch(entry);
    this.file.run('UPDATE message SET received = unixepoch() WHERE key = ?', entry.key);
  }

  noteLinking({ key }: Entry, operation: string): void {
    this.file.run('UPDATE message SET linkedBy = ? WHERE key = ?', operation, key);
  }

  /** Takes a few messages out of a folder that has gone. Returns whether it had any. */
  vacateSome(folder: string): boolean {
    if (!this.file.get('SELECT 1 FROM message WHERE folder = ?', folder)) return false;
    this.revision++;
    this.#touched = [];
    this.#depart('rowid IN (SELECT rowid FROM message WHERE folder = ?1 ORDER BY number LIMIT 100)', folder);
    return true;
  }

  #depart(condition: string, value: string, isRemoved = false): void {
    this.surroundings.releasing(condition, value);
    this.former.keep(condition, value, isRemoved);
    this.file.run(`DELETE FROM message WHERE ${condition}`, value);
  }

  get hasOpenMoves(): boolean {
    return this.#openMoves.length > 0;
  }

  /**
   * Due once every file has been looked at. A message that has turned up nowhere was refiled to its file's young link,
   * which now takes its key. The key that the link had until then goes on naming it.
   */
  concludeMovesUntil(deadline: number): void {
    for (
      let left = this.#openMoves.pop();
      left;
      left = performance.now() < deadline ? this.#openMoves.pop() : undefined
    ) {
      const { key, inode, linkedAt } = left;
      const former = this.former.withKey(key);
      if (!former || former.isRemoved || former.successor) continue;
      const earliest = Math.max(linkedAt ?? 0, former.leftAt - REFILE_MS);
      const link = this.#linksOf(inode).find(
        (each) => (each.linkedAt ?? 0) >= earliest && isSameFile(former, { ...each, digest: digestOfKey(each.key) }),
      );
      if (!link) continue;
      this.former.keep('key = ?1', link.key);
      this.former.succeed(link.key, key);
      this.former.drop(key);
      const sql = 'UPDATE message SET key = ?, linkedAt = NULL, movedAt = ? WHERE key = ?';
      this.file.run(sql, key, former.leftAt, link.key);
      this.#touch(link);
      this.surroundings.displaced(link);
    }
  }
}
