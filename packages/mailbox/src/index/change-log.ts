import type { Epoch } from '@mailhouse/core/message/key';
import type { IndexFile } from './index-file.ts';

/** A stretch of a folder's numbers, as clients were last told of it. */
export interface LoggedPart {
  part: number;
  /** Ranges. */
  numbers: string;
  /** JSON: pairs of a name and ranges. */
  sequences: string;
}

/** Past this many changes in a folder, a new listing is cheaper than their rows. */
export const MOST_CHANGES = 200;

/**
 * Records when each message number last changed, not how: a client is sent what stands there now.
 * So the log holds one entry a number, and never needs trimming.
 */
export class ChangeLog {
  readonly epoch: Epoch;
  #position: number;
  #layout: string;
  #layoutAt: number;

  constructor(private readonly file: IndexFile) {
    const feed = file.get<{ epoch: Epoch; position: number; layout: string; layoutAt: number }>('SELECT * FROM feed');
    if (!feed) throw new Error('the index has no feed');
    this.epoch = feed.epoch;
    this.#position = feed.position;
    this.#layout = feed.layout;
    this.#layoutAt = feed.layoutAt;
  }

  get cursor(): string {
    return `${this.epoch}.${this.#position}`;
  }

  /** The position that a cursor stands for, or -1, which lies before everything, if it is not from this log. */
  positionOf(cursor: string | undefined): number {
    const [epoch, digits] = cursor?.split('.') ?? [];
    const position = Number(digits);
    return epoch === this.epoch && Number.isInteger(position) && position <= this.#position ? position : -1;
  }

  #advance(): number {
    this.file.run('UPDATE feed SET position = ?', ++this.#position);
    return this.#position;
  }

  folderNames(): string[] {
    return this.file.list<{ name: string }>(['name'], 'SELECT name FROM folder').map(({ name }) => name);
  }

  /** Null if the folder had none, and undefined if the log does not know the folder. */
  warningOf(name: string): string | null | undefined {
    return this.file.get<{ warning: string | null }>('SELECT warning FROM folder WHERE name = ?', name)?.warning;
  }

  /** Ascending. */
  partsOf(folder: string): LoggedPart[] {
    const sql = 'SELECT * FROM folder_part WHERE folder = ? ORDER BY part';
    return this.file.list<LoggedPart>(['part', 'numbers', 'sequences'], sql, folder);
  }

  recordPart(folder: string, { part, numbers, sequences }: LoggedPart): void {
    if (numbers) this.file.run('REPLACE INTO folder_part VALUES (?, ?, ?, ?)', folder, part, numbers, sequences);
    else this.file.run('DELETE FROM folder_part WHERE folder = ? AND part = ?', folder, part);
  }

  recordFolder(name: string, warning: string | undefined, changed: ReadonlySet<number>): void {
    const at = this.#advance();
    const isNew = this.warningOf(name) === undefined;
    this.file.run(
      'INSERT INTO folder VALUES (?1, ?2, ?3, ?3) ON CONFLICT (name) DO UPDATE SET warning = ?2, changedAt = ?3',
      ...[name, warning ?? null, at],
    );
    if (isNew || changed.size > MOST_CHANGES) {
      this.file.run('UPDATE folder SET listedAt = ? WHERE name = ?', at, name);
      this.file.run('DELETE FROM change WHERE folder = ?', name);
      return;
    }
    for (const number of changed) this.file.run('REPLACE INTO change VALUES (?, ?, ?)', name, number, at);
  }

  forgetFolder(name: string): void {
    this.file.run('DELETE FROM folder WHERE name = ?', name);
    this.file.run('DELETE FROM folder_part WHERE folder = ?', name);
    this.file.run('DELETE FROM change WHERE folder = ?', name);
    this.#moveLayout();
  }

  /** `layout` is any text that changes with the profile. Rows depend on the profile, so every listing goes stale. */
  recordLayout(layout: string): void {
    if (layout === this.#layout) return;
    this.#layout = layout;
    this.#moveLayout();
    this.file.run('UPDATE folder SET listedAt = ?', this.#position);
  }

  #moveLayout(): void {
    this.#layoutAt = this.#advance();
    this.file.run('UPDATE feed SET layout = ?, layoutAt = ?', this.#layout, this.#layoutAt);
  }

  layoutChangedSince(position: number): boolean {
    return this.#layoutAt > position;
  }

  foldersChangedSince(position: number): string[] {
    const sql = 'SELECT name FROM folder WHERE changedAt > ?';
    return this.file.list<{ name: string }>(['name'], sql, position).map(({ name }) => name);
  }

  /** Undefined when the folder has to be listed again. */
  numbersChangedSince(folder: string, position: number): number[] | undefined {
    const logged = this.file.get<{ listedAt: number }>('SELECT listedAt FROM folder WHERE name = ?', folder);
    if ((logged?.listedAt ?? this.#layoutAt) > position) return undefined;
    const changes = this.file.all<{ number: number }>(
      'SELECT number FROM change WHERE folder = ? AND at > ? LIMIT ?',
      ...[folder, position, MOST_CHANGES + 1],
    );
    return changes.length > MOST_CHANGES ? undefined : changes.map(({ number }) => number);
  }
}
