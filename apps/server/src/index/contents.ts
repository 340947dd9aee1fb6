import { idsOf } from '@mailhouse/core/conversations/kinship';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Summary } from '@mailhouse/core/message/summary';
import { FIELDS } from '@mailhouse/core/search/query';
import { searchedText } from '@mailhouse/core/search/searched-text';
import { indexableText } from '@mailhouse/core/search/words';
import { senderOrder, subjectOrder } from '@mailhouse/core/sorting/list-order';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { type Located, openVerified } from './examine.ts';
import type { IndexFile } from './index-file.ts';
import { Threads } from './threads.ts';

/** The state of a content's text. One whose file could not be read waits until the file is seen again. */
const PENDING = 0;
const INDEXED = 1;
const WAITING = 2;
const BATCH = 200;

/**
 * What the index knows of a message wherever it lies: its conversation, its sort keys and its words. Copies share it,
 * and it outlasts a refile or a pack, so that those read no text again.
 */
export class Contents {
  /** False once every text is in the index. */
  hasPending = true;
  /** Counts the files that were changed in place. */
  rewrites = 0;
  readonly #threads: Threads;

  constructor(
    private readonly tree: Tree,
    private readonly file: IndexFile,
    private readonly owns: (address: string) => boolean,
  ) {
    this.#threads = new Threads(file);
    const gone = `SELECT content FROM message AS departed WHERE folder IS NULL AND content IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM message WHERE content = departed.content AND +folder IS NOT NULL)`;
    file.exec(`BEGIN; DELETE FROM words WHERE rowid IN (${gone}); DELETE FROM content WHERE id IN (${gone});
      UPDATE message SET content = NULL WHERE folder IS NULL AND content IS NOT NULL; COMMIT`);
  }

  /** Gives the content's id. A digest leaves the middle of a long body out, so a rewritten file is read again. */
  note(digest: string, summary: Summary, isRewritten: boolean): number {
    const known = this.file.get<{ id: number; state: number }>(
      'SELECT id, state FROM content WHERE digest = ?',
      digest,
    );
    if (known?.state === INDEXED && !isRewritten) return known.id;
    this.hasPending = true;
    if (known) {
      if (isRewritten) this.rewrites++;
      this.file.run('DELETE FROM words WHERE rowid = ?', known.id);
      const thread = this.#threads.join(idsOf(summary));
      this.file.run(`UPDATE content SET state = ${PENDING}, thread = ? WHERE id = ?`, thread, known.id);
      return known.id;
    }
    const sender = senderOrder({ ...summary, isOwn: !!summary.from && this.owns(summary.from.address) });
    return this.file.insert(
      `INSERT INTO content VALUES (NULL, ?, ?, ?, ?, ?, ${PENDING})`,
      ...[digest, this.#threads.join(idsOf(summary)), summary.date, sender, subjectOrder(summary)],
    );
  }

  /** Reads any file that has the content. Undefined if none can be read. */
  read<T>(id: number, read: (file: MessageFile, message: Located) => T): T | undefined {
    const sql = 'SELECT key, folder, number, inode FROM message WHERE content = ? AND +folder IS NOT NULL LIMIT 16';
    for (const message of this.file.all<Located>(sql, id)) {
      let file: MessageFile | undefined;
      try {
        file = openVerified(this.tree, message);
        if (file) return read(file, message);
      } catch (error) {
        // Its row in the list says what is wrong with it.
        if (!(error instanceof MailhouseError && ['system', 'refused'].includes(error.kind))) throw error;
      } finally {
        file?.close();
      }
    }
    return undefined;
  }

  /** Indexes pending texts, newest first. */
  workUntil(deadline: number): void {
    if (!this.hasPending) return;
    const batch = this.file.integers(
      `SELECT id AS value FROM content WHERE state = ${PENDING} ORDER BY date DESC LIMIT ${BATCH}`,
    );
    const texts: { id: number; columns: string[] }[] = [];
    let done = 0;
    for (const id of batch) {
      if (done > 0 && performance.now() >= deadline) break;
      done++;
      const text = this.read(id, (file) => searchedText(file));
      if (text) texts.push({ id, columns: FIELDS.map((field) => indexableText(text[field])) });
      else this.file.run(`UPDATE content SET state = ${WAITING} WHERE id = ?`, id);
    }
    // FTS5 writes a segment whenever a rowid is lower than the last, and at any other statement's savepoint.
    for (const { id, columns } of texts.sort((a, b) => a.id - b.id)) {
      this.file.run(`INSERT INTO words (rowid, "${FIELDS.join('", "')}") VALUES (?, ?, ?, ?, ?, ?, ?)`, id, ...columns);
    }
    const ids = JSON.stringify(texts.map(({ id }) => id));
    this.file.run(`UPDATE content SET state = ${INDEXED} WHERE id IN (SELECT value FROM json_each(?))`, ids);
    this.hasPending = done < batch.length || batch.length === BATCH;
  }

  get pendingCount(): number {
    const sql = `SELECT count(*) AS count FROM content WHERE state = ${PENDING}`;
    return (this.hasPending && this.file.get<{ count: number }>(sql)?.count) || 0;
  }
}
