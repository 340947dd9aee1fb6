import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Alias, type AliasText, parseAliases } from '@mailhouse/core/aliases/alias-file';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { readTextFile } from '@mailhouse/store/text-file';
import { confine } from '@mailhouse/store/tree';
import { nmhEtcDirectory } from '../framework/nmh-installation.ts';
import type { Session } from '../framework/session.ts';

/** Lower numbers belong to the system, and the highest to "nobody". */
const PEOPLE = { first: 1000, last: 65533 };

export function profileAliasFiles(session: Session): string[] {
  return wordsOf(session.setting('Aliasfile'));
}

/** The aliases of nmh's MailAliases, if there is one, and then of the named files. */
export function loadAliases(session: Session, names: readonly string[]): Alias[] {
  const etc = nmhEtcDirectory(session);
  const system = etc === undefined ? undefined : readAt(`${etc}/MailAliases`);
  const readFile = (name: string) => findAliasFile(session, name);
  const users = (kind: string, group: string) => loginNames(session, kind, group);
  return parseAliases([...(system ? [system] : []), ...names.map(readFile)], { readFile, users });
}

function readAt(path: string): AliasText | undefined {
  const text = readTextFile(path);
  return text === undefined ? undefined : { file: realpathSync(path), text };
}

function findAliasFile(session: Session, name: string): AliasText {
  const { host, tree } = session;
  const isPath = !tree.confined && /^(?:\.{0,2}|~)\//.test(name);
  const etc = nmhEtcDirectory(session);
  const places = isPath
    ? [host.resolvePath(name.replace(/^~/, () => host.profileLocation().home))]
    : [confine(tree, resolve(tree.root, name)), ...(etc ? [`${etc}/${name}`, host.resolvePath(name)] : [])];
  for (const place of places) {
    const found = readAt(place);
    if (found) return found;
  }
  throw new MailhouseError('missing', `unable to read the alias file ${name}: No such file or directory`);
}

function loginNames({ host }: Session, kind: string, group: string): string[] {
  const table = (path: string) => (readTextFile(host.resolvePath(path)) ?? '').split('\n').map((row) => row.split(':'));
  const namesOf = (rows: string[][]) => rows.map(([name = '']) => name);
  const users = table('/etc/passwd');
  if (kind === '*') return namesOf(users.filter(([, , id]) => Number(id) >= PEOPLE.first && Number(id) <= PEOPLE.last));
  const [, , id, members = ''] = table('/etc/group').find(([name]) => name === group) ?? [];
  if (id === undefined) throw new MailhouseError('missing', `there is no group ${group}`);
  return kind === '=' ? members.split(',').filter(Boolean) : namesOf(users.filter((user) => user[3] === id));
}
