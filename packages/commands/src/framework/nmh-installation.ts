import { existsSync } from 'node:fs';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Session } from './session.ts';

/** Where distributions, nmh's own build and Homebrew put its forms and settings. */
const ETC_DIRECTORIES = ['/etc/nmh', '/usr/local/nmh/etc/nmh', '/usr/local/etc/nmh', '/opt/homebrew/etc/nmh'];

/** The installed nmh's directory of forms and settings, if there is one. A confined tree has none. */
export function nmhEtcDirectory({ tree }: Session): string | undefined {
  return tree.confined ? undefined : ETC_DIRECTORIES.find((directory) => existsSync(directory));
}

/** The settings of mts.conf (mh-tailor(5)), by name in lower case. `$MHMTSUSERCONF` overrides them. */
export function transportSettings(session: Session): Map<string, string> {
  const { host, tree } = session;
  if (tree.confined) return new Map();
  const etc = nmhEtcDirectory(session);
  const paths = [host.environment('MHMTSCONF') || (etc && `${etc}/mts.conf`), host.environment('MHMTSUSERCONF')];
  const text = paths.map((path) => (path && readTextFile(host.resolvePath(path))) ?? '').join('\n');
  const lines = text.matchAll(/^([^#\s:]+):(.*)/gm);
  return new Map(Array.from(lines, ([, name = '', value = '']) => [name.toLowerCase(), value.trim()]));
}
