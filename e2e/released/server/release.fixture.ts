import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { runSql } from '../../server/people.fixture.ts';
import type { Site } from '../../server/site.fixture.ts';

/** An admin with a second factor, a member who has used everything, a disabled member, and one with a mounted tree. */
export const [ADA, KIM, DAN, MO] = ['ada', 'kim', 'dan', 'mo'].map((name) => `${name}@example.org`);

/** Where the installations lay when they were made. Nothing is there now. */
export const MADE_IN = '/tmp/mailhouse-release';

/** Unpacks an archive of make.ts into the site's directory, and gives what the release said at the time. */
function unpack(site: Site, name: string) {
  execFileSync('tar', [
    '-xzpf',
    join(import.meta.dirname, `0.1.0-${name}.tar.gz`),
    '--no-same-owner',
    '-C',
    site.directory,
  ]);
  return JSON.parse(readFileSync(join(site.directory, 'facts.json'), 'utf8'));
}

export const unpackBackup = (site: Site) => unpack(site, 'backup');

/** SQL that makes the paths in these columns those of the site. */
export const placedAt = (site: Site, ...columns: string[]) =>
  columns.map((column) => `"${column}" = replace("${column}", '${MADE_IN}', '${site.directory}')`).join();

/** Leaves it as if it had been made in its place: an upgrade changes no path and no inode. */
export function unpackInstallation(site: Site, dialect = site.env.MAILHOUSE_DATABASE_URL ? 'postgresql' : 'sqlite') {
  const { inodes, ...facts } = unpack(site, dialect);
  const database = dialect === 'sqlite' ? { data: site.data, env: {} } : site;
  // An older psql does not know the dump's \restrict.
  if (dialect !== 'sqlite')
    runSql(site, readFileSync(join(site.directory, 'database.sql'), 'utf8').replace(/^\\.*/gm, ''));
  runSql(database, `UPDATE "Account" SET ${placedAt(site, 'profile', 'home')}`);

  const now = (inode: string) => (inodes[inode] ? String(statSync(join(site.directory, inodes[inode])).ino) : '0');
  const journal = join(site.directory, 'mo/Mail/gaps/.mailhouse-journal');
  writeFileSync(journal, readFileSync(journal, 'utf8').replace(/(?<="inode":")\d+/g, now));
  for (const name of readdirSync(join(site.data, 'index')).filter((each) => each.endsWith('.db'))) {
    const index = new Sqlite(join(site.data, 'index', name));
    for (const { key, inode, stamp } of index.prepare('SELECT key, inode, stamp FROM message').all()) {
      const values = [now(inode), stamp.replace(inode, now(inode)), key];
      index.prepare('UPDATE message SET inode = ?, stamp = ? WHERE key = ?').run(values);
    }
    index.close();
  }
  return facts;
}
