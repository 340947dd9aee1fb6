import { existsSync } from 'node:fs';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Host } from './host.ts';
import type { Session } from './session.ts';

/** Where distributions, nmh's own build and Homebrew put its forms and settings. */
const ETC_DIRECTORIES = ['/etc/nmh', '/usr/local/nmh/etc/nmh', '/usr/local/etc/nmh', '/opt/homebrew/etc/nmh'];

/** The installed nmh's directory of forms and settings, if there is one. A confined tree has none. */
export function nmhEtcDirectory({ tree }: Session): string | undefined {
  return tree.confined ? undefined : findEtcDirectory();
}

function findEtcDirectory(): string | undefined {
  return ETC_DIRECTORIES.find((directory) => existsSync(directory));
}

/** Where the installed nmh, if there is one, would have the file `name`. */
export function nmhEtcPath(name: string): string | undefined {
  const directory = findEtcDirectory();
  return directory && `${directory}/${name}`;
}

/** The settings of mts.conf (mh-tailor(5)), by name in lower case. `$MHMTSUSERCONF` overrides them. */
export function transportSettings({ host, tree }: Session): Map<string, string> {
  return tree.confined ? new Map() : readTransportSettings(host);
}

/** The same for a command that needs no profile. */
export function readTransportSettings(host: Host): Map<string, string> {
  const paths = [host.environment('MHMTSCONF') || nmhEtcPath('mts.conf'), host.environment('MHMTSUSERCONF')];
  const text = paths.map((path) => (path && readTextFile(host.resolvePath(path))) ?? '').join('\n');
  const lines = text.matchAll(/^([^#\s:]+):(.*)/gm);
  return new Map(Array.from(lines, ([, name = '', value = '']) => [name.toLowerCase(), value.trim()]));
}
