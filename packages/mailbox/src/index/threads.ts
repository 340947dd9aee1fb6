import type { Place } from './examine.ts';
import type { IndexFile } from './index-file.ts';

/** Which conversation each Message-ID belongs to, the ids of missing messages too. One is named by an id of its own. */
export class Threads {
  /** `renaming` is told of each message whose conversation is joined to another. */
  constructor(
    private readonly file: IndexFile,
    private readonly renaming: (place: Place) => void,
  ) {}

  /** Makes the ids one conversation, and names it. */
  join(ids: readonly number[]): number | null {
    const list = JSON.stringify(ids);
    const sql =
      'SELECT json_group_array(DISTINCT thread) AS found FROM json_each(?) CROSS JOIN mention ON mention.id = value';
    const known: number[] = JSON.parse(this.file.get<{ found: string }>(sql, list)?.found ?? '[]');
    // Renaming the smaller ones keeps a long chain from taking time as its square.
    if (known.length > 1) known.sort((a, b) => this.#roughSize(b) - this.#roughSize(a));
    const [thread = ids[0], ...merged] = known;
    if (thread === undefined) return null;
    for (const other of merged) {
      const members = 'SELECT folder, number FROM content CROSS JOIN message ON content = content.id WHERE thread = ?';
      for (const place of this.file.list<Place>(['folder', 'number'], members, other)) this.renaming(place);
      this.file.run('UPDATE mention SET thread = ? WHERE thread = ?', thread, other);
      this.file.run('UPDATE content SET thread = ? WHERE thread = ?', thread, other);
    }
    this.file.run('INSERT OR IGNORE INTO mention SELECT value, ? FROM json_each(?)', thread, list);
    return thread;
  }

  #roughSize(thread: number): number {
    const sql = 'SELECT count(*) AS size FROM (SELECT 1 FROM mention WHERE thread = ? LIMIT 1000)';
    return this.file.get<{ size: number }>(sql, thread)?.size ?? 0;
  }
}
