import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const postgresVersions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES).reverse() : [];

const programs = {
  nmh: {
    setting: 'MAILHOUSE_TEST_NMH',
    names: ['install-mh'],
    // Not PATH: Mailhouse's own links may be first on it.
    directories: ['/usr/bin/mh', '/usr/local/nmh/bin', '/opt/homebrew/bin'],
    howToGet: 'apt-get install nmh',
  },
  dovecot: {
    setting: 'MAILHOUSE_TEST_DOVECOT',
    names: ['dovecot'],
    directories: ['/usr/sbin', '/usr/local/sbin', '/opt/homebrew/sbin'],
    howToGet: 'apt-get install dovecot-imapd dovecot-pop3d',
  },
  postgres: {
    setting: 'MAILHOUSE_TEST_POSTGRES',
    names: ['initdb'],
    directories: [
      ...postgresVersions.map((version) => join(DEBIAN_POSTGRES, version, 'bin')),
      ...(process.env.PATH ?? '').split(delimiter),
    ],
    howToGet: 'apt-get install postgresql',
  },
  caddy: {
    setting: 'MAILHOUSE_TEST_CADDY',
    names: ['caddy'],
    directories: (process.env.PATH ?? '').split(delimiter),
    howToGet: 'apt-get install caddy',
  },
  chromium: {
    setting: 'MAILHOUSE_TEST_CHROMIUM',
    names: ['chromium', 'chromium-browser', 'google-chrome'],
    directories: (process.env.PATH ?? '').split(delimiter),
    howToGet: 'apt-get install chromium',
  },
  firefox: {
    setting: 'MAILHOUSE_TEST_FIREFOX',
    names: ['firefox-esr', 'firefox'],
    directories: (process.env.PATH ?? '').split(delimiter),
    howToGet: 'apt-get install firefox-esr',
  },
  webkit: {
    setting: 'MAILHOUSE_TEST_WEBKIT',
    names: ['WebKitWebDriver'],
    directories: (process.env.PATH ?? '').split(delimiter),
    howToGet: 'apt-get install webkit2gtk-driver',
  },
  xvfb: {
    setting: 'MAILHOUSE_TEST_XVFB',
    names: ['Xvfb'],
    directories: (process.env.PATH ?? '').split(delimiter),
    howToGet: 'apt-get install xvfb',
  },
};

const findIn = (directories: string[], names: string[]) =>
  directories.flatMap((directory) => names.map((file) => join(directory, file))).find((path) => existsSync(path));

/** Chromium without the browser around its pages, which takes a quarter less time. It installs no app. */
export const chromiumShell = process.env.MAILHOUSE_TEST_CHROMIUM
  ? undefined
  : findIn(programs.chromium.directories, ['chromium-headless-shell']);

/** The path of the first of a program's `names`. Undefined means skip the suite; under CI that is a failure. */
export function requireProgram(name: keyof typeof programs): string | undefined {
  const { setting, names, directories, howToGet } = programs[name];
  const found = process.env[setting] || findIn(directories, names);
  if (found) return found;
  const advice = `${name} was not found. Get it with "${howToGet}", or set ${setting} to the path of ${names[0]}.`;
  if (process.env.CI === 'true') throw new Error(advice);
  console.warn(`Skipping the tests that need it: ${advice}`);
  return undefined;
}
