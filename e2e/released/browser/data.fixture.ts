import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import Sqlite from 'libsql';

// What a server knew when a browser lost it: its database, as SQL, and its mail. An index is built anew.

const TIME = /\d{4}-\d\d-\d\dT[\d:.]+\+00:00/g;

export function dumpData(data: string) {
  const database = new Sqlite(join(data, 'mailhouse.db'));
  const column = (query: string) => database.prepare(query).raw().all().flat();
  const schema = column('SELECT sql FROM sqlite_master WHERE sql IS NOT NULL');
  const rows = column("SELECT name FROM sqlite_master WHERE type = 'table'").flatMap((table) => {
    const values = column(`SELECT name FROM pragma_table_info('${table}')`).map((name) => `quote("${name}")`);
    return column(`SELECT 'INSERT INTO "${table}" VALUES (' || ${values.join(" || ', ' || ")} || ')' FROM "${table}"`);
  });
  database.close();
  const entries = readdirSync(join(data, 'mail'), { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return [relative(data, path), entry.isDirectory() ? null : readFileSync(path, 'latin1')];
  });
  const sql = [...schema.map((statement) => statement.replace(/\s+/g, ' ')), ...rows];
  return { madeAt: Date.now(), sql, files: Object.fromEntries(entries) };
}

/** As if it had been dumped just now: sign-ins run out, and old operations are forgotten. */
export function restoreData(data: string, { madeAt, sql, files }) {
  mkdirSync(join(data, 'mail'), { recursive: true, mode: 0o700 });
  for (const [name, content] of Object.entries(files)) {
    if (content === null) mkdirSync(join(data, name), 0o700);
    else writeFileSync(join(data, name), content, { encoding: 'latin1', mode: 0o600 });
  }
  const moved = (time: string) => new Date(Date.parse(time) + Date.now() - madeAt).toISOString().replace('Z', '+00:00');
  const database = new Sqlite(join(data, 'mailhouse.db'));
  database.exec(['BEGIN', ...sql, 'COMMIT'].join(';\n').replace(TIME, moved));
  database.close();
}
