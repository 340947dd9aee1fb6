import { CARRIED } from './former-keys.ts';
import type { IndexFile } from './index-file.ts';

// An index of another version is built again, but how it dealt the keys of twins can't be worked out from the files.

const TWINS = `SELECT key FROM message WHERE length(key) > 24
  UNION SELECT substr(key, 1, 24) FROM message WHERE length(key) > 24`;

/** The rows for the new index's table of former keys, as JSON. */
export function keysToCarry(old: IndexFile): string {
  const tables = old.all<{ name: string }>('SELECT name FROM sqlite_schema').map(({ name }) => name);
  if (!tables.includes('message')) return '[]';
  // Up to version 3 a message that had left kept its row, without a folder, and a stamp had no time of birth.
  const hasFormer = tables.includes('former');
  const stamp = hasFormer ? 'stamp' : "inode || ':0' || substr(stamp, length(inode) + 1)";
  const left = hasFormer
    ? 'SELECT json_array(key, folder, number, inode, stamp, print, leftAt, successor, isRemoved) FROM former'
    : `SELECT json_array(key, '', 0, inode, ${stamp}, '~', 0, NULL, 0) FROM message WHERE folder IS NULL`;
  const sql = `SELECT '[' || group_concat(row) || ']' AS list FROM (
    SELECT json_array(key, folder, number, inode, ${stamp}, ?, ?, NULL, 0) AS row FROM message
    WHERE key IN (${TWINS}) AND +folder IS NOT NULL UNION ALL ${left}
  )`;
  return old.get<{ list: string | null }>(sql, CARRIED, Date.now())?.list ?? '[]';
}

export function carryKeys(fresh: IndexFile, rows: string): void {
  const columns = Array.from({ length: 9 }, (_, at) => `value ->> ${at}`);
  fresh.run(`INSERT OR IGNORE INTO former SELECT ${columns.join()} FROM json_each(?)`, rows);
}
