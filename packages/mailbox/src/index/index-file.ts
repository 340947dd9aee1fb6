import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { giveWay } from '@mailhouse/store/slices';
import Database from 'libsql';
import { carryKeys, keysToCarry } from './carried-keys.ts';

/** An index of any other version is thrown away and built again. Raise it when a table or a summary changes. */
const VERSION = 5;

const TABLES = `
  CREATE TABLE feed (epoch TEXT NOT NULL, position INTEGER NOT NULL, layout TEXT NOT NULL, layoutAt INTEGER NOT NULL);
  CREATE TABLE folder (name TEXT PRIMARY KEY, warning TEXT, listedAt INTEGER NOT NULL, changedAt INTEGER NOT NULL);
  CREATE INDEX folder_changed ON folder (changedAt);
  CREATE TABLE folder_part (
    folder TEXT NOT NULL, part INTEGER NOT NULL, numbers TEXT NOT NULL, sequences TEXT NOT NULL, UNIQUE (folder, part)
  );
  CREATE TABLE change (
    folder TEXT NOT NULL, number INTEGER NOT NULL, at INTEGER NOT NULL, PRIMARY KEY (folder, number)
  ) WITHOUT ROWID;
  CREATE INDEX change_at ON change (folder, at);
  CREATE TABLE message (
    key TEXT PRIMARY KEY, folder TEXT NOT NULL, number INTEGER NOT NULL, inode TEXT NOT NULL, stamp TEXT NOT NULL,
    print TEXT NOT NULL, messageId TEXT, partialId TEXT, summary TEXT NOT NULL, content INTEGER NOT NULL,
    date INTEGER NOT NULL, size INTEGER NOT NULL, hasAttachment INTEGER NOT NULL, isReplied INTEGER NOT NULL,
    linkedAt INTEGER, movedAt INTEGER, linkedBy TEXT, received INTEGER NOT NULL, UNIQUE (folder, number)
  );
  -- All that searching and sorting ask of a message, without the bulk of its row.
  CREATE INDEX message_date ON message (date, number, folder, content, size, hasAttachment, isReplied);
  CREATE INDEX message_content ON message (content, folder);
  CREATE INDEX message_twin ON message (substr(key, 1, 24), folder) WHERE length(key) > 24;
  CREATE INDEX message_inode ON message (inode, linkedAt);
  CREATE INDEX message_id ON message (messageId);
  CREATE INDEX message_partial ON message (partialId) WHERE partialId IS NOT NULL;
  CREATE INDEX message_size ON message (size, folder);
  CREATE TABLE former (
    key TEXT PRIMARY KEY, folder TEXT NOT NULL, number INTEGER NOT NULL, inode TEXT NOT NULL, stamp TEXT NOT NULL,
    print TEXT NOT NULL, leftAt INTEGER NOT NULL, successor TEXT, isRemoved INTEGER NOT NULL
  );
  CREATE INDEX former_inode ON former (inode, leftAt) WHERE NOT isRemoved;
  CREATE INDEX former_twin ON former (substr(key, 1, 24), leftAt) WHERE NOT isRemoved;
  CREATE TABLE content (
    id INTEGER PRIMARY KEY AUTOINCREMENT, print TEXT NOT NULL UNIQUE, thread INTEGER, date INTEGER NOT NULL,
    sender TEXT NOT NULL, subject TEXT NOT NULL, people TEXT NOT NULL, state INTEGER NOT NULL
  );
  CREATE TABLE released (content INTEGER PRIMARY KEY);
  CREATE TABLE scrub (dueAt INTEGER NOT NULL);
  CREATE INDEX content_thread ON content (thread);
  CREATE INDEX content_pending ON content (date) WHERE state = 0;
  CREATE TABLE mention (id INTEGER PRIMARY KEY, thread INTEGER NOT NULL);
  CREATE INDEX mention_thread ON mention (thread);
  CREATE VIRTUAL TABLE words USING fts5(
    "from", "to", cc, subject, filename, body, content = '', contentless_delete = 1, tokenize = 'ascii'
  );
  INSERT INTO words (words, rank) VALUES ('automerge', 8), ('hashsize', 4194304);
  CREATE TABLE correspondent (
    address TEXT NOT NULL, name TEXT NOT NULL, isWrittenTo INTEGER NOT NULL, words TEXT NOT NULL, date INTEGER NOT NULL,
    mentions INTEGER NOT NULL, PRIMARY KEY (address, name, isWrittenTo)
  ) WITHOUT ROWID;
  PRAGMA user_version = ${VERSION};
`;

/**
 * How long the slices of a backlog may share a transaction. A commit writes every page that it touched, in full, so
 * fewer are cheaper. But it can't pause, so the thread's other mailboxes are better off with short ones.
 */
const HELD_MS = { alone: 1000, amongOthers: 120 };
/** A transaction of this age has written enough for its checkpoint to be worth a slice of its own. */
const LONG_MS = 100;
/** SQLite's default. */
const CHECKPOINT_PAGES = 1000;
const BUSY_MS = 5000;
const CACHE_KIB = { resting: 100, usual: 2000, held: 16_000 };
/** How many of a thread's indexes keep their cache. The others read again from the system's, which all can share. */
const MOST_CACHED = 6;
/** A connection that has indexed this much keeps buffers and statements that only closing it gives back. */
const SPENT_WRITES = 500;

/** This thread's, the last used last. */
const cached = new Set<IndexFile>();

type Value = string | number | null;

/** The SQLite file that caches one mailbox. */
export class IndexFile {
  #connection: Database.Database | undefined;
  /** Since it connected. */
  #writes = 0;
  readonly #statements = new Map<string, Database.Statement<[Value[]]>>();
  #beganAt = 0;
  #emptiesLog = false;
  #cacheKiB = CACHE_KIB.usual;

  private constructor(private readonly path: string) {
    this.#connection = new Database(path, { timeout: BUSY_MS });
  }

  get #database(): Database.Database {
    if (this.#connection) return this.#connection;
    this.#connection = new Database(this.path, { timeout: BUSY_MS });
    this.#tuned();
    return this.#connection;
  }

  /** Opens the index, or makes a new one in place of any that is missing, damaged or of another version. */
  static open(path: string): IndexFile {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const existing = new IndexFile(path);
    let keys = '[]';
    try {
      if (existing.#isCurrent) return existing.#tuned();
      keys = keysToCarry(existing);
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    existing.close();
    IndexFile.discard(path);

    const fresh = new IndexFile(path).#tuned();
    const epoch = randomBytes(6).toString('hex');
    fresh.exec(`BEGIN; ${TABLES} INSERT INTO feed VALUES ('${epoch}', 0, '', 0)`);
    carryKeys(fresh, keys);
    fresh.exec('COMMIT');
    return fresh;
  }

  /** Reads an index that another thread or process may be keeping. One of another version gives undefined. */
  static peek<T>(path: string, read: (file: IndexFile) => T): T | undefined {
    const file = new IndexFile(path);
    try {
      file.exec('BEGIN');
      return file.#isCurrent ? read(file) : undefined;
    } finally {
      file.close();
    }
  }

  get #isCurrent(): boolean {
    return this.get<{ user_version: number }>('PRAGMA user_version')?.user_version === VERSION;
  }

  static discard(path: string): void {
    for (const suffix of ['', '-wal', '-shm']) rmSync(path + suffix, { force: true });
  }

  #tuned(): this {
    this.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON');
    return this;
  }

  #prepared(sql: string) {
    const statement = this.#statements.get(sql) ?? this.#database.prepare<[Value[]]>(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  exec(sql: string): void {
    this.#database.exec(sql);
  }

  /** Starts a transaction, or goes on in one that is held. */
  begin(): void {
    if (this.#database.inTransaction) return;
    this.exec('BEGIN');
    this.#beganAt = performance.now();
  }

  mayHold(company: keyof typeof HELD_MS): boolean {
    return performance.now() - this.#beganAt < HELD_MS[company];
  }

  /** A backlog gets a larger cache, for as long as it lasts. */
  async commit(hasBacklog: boolean): Promise<void> {
    if (performance.now() - this.#beganAt < LONG_MS) this.exec('COMMIT');
    else await this.#commitInSlices();
    if (this.#emptiesLog) this.#emptyLog();
    this.#takeCache(hasBacklog);
  }

  #takeCache(hasBacklog: boolean): void {
    cached.delete(this);
    // Many backlogs at once, as after an upgrade, share the room of one.
    const isAlone = hasBacklog && ![...cached].some((other) => other.#cacheKiB === CACHE_KIB.held);
    this.#setCache(isAlone ? CACHE_KIB.held : CACHE_KIB.usual);
    const [oldest] = cached.add(this);
    if (!oldest || cached.size <= MOST_CACHED) return;
    cached.delete(oldest);
    if (oldest.#writes > SPENT_WRITES && !oldest.#database.inTransaction) oldest.#disconnect();
    else oldest.#setCache(CACHE_KIB.resting);
  }

  /** The next use connects again. */
  #disconnect(): void {
    this.#statements.clear();
    this.#connection?.close();
    this.#connection = undefined;
    this.#writes = 0;
    this.#cacheKiB = CACHE_KIB.usual;
  }

  #setCache(kiB: number): void {
    if (kiB !== this.#cacheKiB) this.exec(`PRAGMA cache_size = -${kiB}`);
    this.#cacheKiB = kiB;
  }

  async #commitInSlices(): Promise<void> {
    await giveWay();
    try {
      this.exec('PRAGMA wal_autocheckpoint = 0; COMMIT');
    } finally {
      this.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    }
    await giveWay();
    this.exec('PRAGMA wal_checkpoint(PASSIVE)');
  }

  emptyLogAtCommit(): void {
    this.#emptiesLog = true;
  }

  /** A reader in another process is not waited for: the next commit tries again. */
  #emptyLog(): void {
    this.exec('PRAGMA busy_timeout = 0');
    this.#emptiesLog = this.all<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)')[0]?.busy !== 0;
    this.exec(`PRAGMA busy_timeout = ${BUSY_MS}`);
  }

  // libsql takes a lone null for a parameter object, so values always go as an array.
  run(sql: string, ...values: Value[]): void {
    this.#writes++;
    this.#prepared(sql).run(values);
  }

  /** Gives the rowid. */
  insert(sql: string, ...values: Value[]): number {
    return Number(this.#prepared(sql).run(values).lastInsertRowid);
  }

  /**
   * The column `value` of a long result, which is far faster to fetch as one text than row by row. The statement is
   * not kept, so it may be made up.
   */
  integers(sql: string, values: Value[] = []): number[] {
    const statement = this.#database.prepare<[Value[]]>(`SELECT group_concat(value) AS list FROM (${sql})`);
    return JSON.parse(`[${(statement.get(values) as { list: string | null }).list ?? ''}]`);
  }

  /** Like `all`, for the columns named, and several times as fast: libsql is slow to hand over rows. */
  list<T>(columns: readonly (keyof T & string)[], sql: string, ...values: Value[]): T[] {
    const object = `json_object(${columns.map((column) => `'${column}', "${column}"`).join()})`;
    const found = this.get<{ list: string }>(`SELECT json_group_array(${object}) AS list FROM (${sql})`, ...values);
    return JSON.parse(found?.list ?? '[]');
  }

  get<T>(sql: string, ...values: Value[]): T | undefined {
    return this.#prepared(sql).get(values) as T | undefined;
  }

  all<T>(sql: string, ...values: Value[]): T[] {
    return this.#prepared(sql).all(values) as T[];
  }

  close(): void {
    // The connection lives until its statements are collected, and must not keep the write lock till then.
    if (this.#connection?.inTransaction) this.exec('ROLLBACK');
    cached.delete(this);
    this.#statements.clear();
    this.#connection?.close();
  }
}

export function isIndexError(error: unknown): error is Error & { code: string } {
  return error instanceof Database.SqliteError;
}

export function isDamage(error: unknown): boolean {
  return isIndexError(error) && /^SQLITE_(CORRUPT|NOTADB)/.test(error.code);
}
