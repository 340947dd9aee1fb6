// Debian's Roundcube under PHP's own web server, over a Dovecot that has a copy of the mail. All on the loopback.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dovecot, listen } from '../dovecot.fixture.ts';
import { BENCH_DIRECTORY, type BenchHome, OWNER } from './mail.ts';
import { environmentOf, findProgram } from './measure.ts';
import { filesOf } from './samples.ts';

const PUBLIC = '/var/lib/roundcube/public_html';
const SCHEMA = '/usr/share/roundcube/SQL/sqlite.initial.sql';
const SETTINGS = '/etc/roundcube';
/** As in the tree. */
const UNSEEN = 100;

/** PHP's server lets the browser cache nothing. This gives static files the month that Roundcube's .htaccess does. */
const ROUTER = `<?php
$path = parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
$types = ['js' => 'text/javascript', 'css' => 'text/css', 'html' => 'text/html', 'svg' => 'image/svg+xml',
  'png' => 'image/png', 'gif' => 'image/gif', 'ico' => 'image/x-icon', 'woff2' => 'font/woff2'];
$type = $types[pathinfo($path, PATHINFO_EXTENSION)] ?? null;
if (!$type || str_contains($path, '..') || !is_file('${PUBLIC}' . $path)) return false;
header("Content-Type: $type");
header('Cache-Control: max-age=2592000');
readfile('${PUBLIC}' . $path);
`;

/** All else is as Roundcube comes. */
function configure(php: string, directory: string, imapPort: number): void {
  const database = join(directory, 'roundcube.db');
  const settings = {
    db_dsnw: `sqlite:///${database}`,
    imap_host: `127.0.0.1:${imapPort}`,
    log_dir: directory,
    temp_dir: directory,
  };
  const lines = Object.entries(settings).map(([name, value]) => `$config['${name}'] = '${value}';\n`);
  writeFileSync(join(directory, 'config.inc.php'), `<?php\n${lines.join('')}`);
  for (const name of ['defaults.inc.php', 'mimetypes.php']) {
    writeFileSync(join(directory, name), readFileSync(join(SETTINGS, name)));
  }
  writeFileSync(join(directory, 'router.php'), ROUTER);
  // Without a write-ahead log, each write of a PHP session would wait for the disk several times.
  const create = '(new SQLite3($argv[1]))->exec("PRAGMA journal_mode = WAL;" . file_get_contents($argv[2]));';
  execFileSync(php, ['-r', create, database, SCHEMA]);
}

async function serve(directory: string, imapPort: number, work: (origin: string) => Promise<void>) {
  const php = findProgram('php', 'php-cli');
  configure(php, directory, imapPort);
  const { port, close } = await listen(() => {});
  await close();
  const origin = `http://127.0.0.1:${port}`;
  const env = { ...environmentOf(directory), ROUNDCUBE_CONFIG_DIR: directory, PHP_CLI_SERVER_WORKERS: '4' };
  const argv = ['-d', 'opcache.enable_cli=1', '-S', `127.0.0.1:${port}`, '-t', PUBLIC, join(directory, 'router.php')];
  const server = spawn(php, argv, { env, detached: true, stdio: 'ignore' });
  try {
    for (let tries = 0; !(await fetch(origin).catch(() => undefined))?.ok; tries++) {
      if (tries > 100 || server.exitCode !== null) throw new Error('Roundcube did not start');
      await sleep(100);
    }
    await work(origin);
  } finally {
    // Its workers are in its process group.
    if (server.pid && server.exitCode === null && process.kill(-server.pid)) await once(server, 'exit');
  }
}

/** Gives `work` the address of a Roundcube at which the owner has that mail. */
export async function withRoundcube(mail: BenchHome, work: (origin: string) => Promise<void>): Promise<void> {
  if (!existsSync(SCHEMA)) {
    throw new Error('Roundcube was not found; on Debian, run "apt-get install roundcube-core roundcube-sqlite3"');
  }
  const dovecot = await Dovecot.start();
  const directory = mkdtempSync(join(BENCH_DIRECTORY, 'roundcube-'));
  try {
    const files = filesOf(mail);
    for (const [at, path] of files.entries()) dovecot.deliver(OWNER, [readFileSync(path)], at < files.length - UNSEEN);
    await serve(directory, dovecot.ports.imap, work);
  } finally {
    await dovecot.stop();
    rmSync(directory, { recursive: true, maxRetries: 5 });
  }
}
