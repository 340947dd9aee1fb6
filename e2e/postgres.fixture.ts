import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { requireProgram } from './programs.ts';

const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
const program = (name: string) => join(dirname(requireProgram('postgres') ?? ''), name);

/** The cluster that the vitest project `postgresql` shares. Undefined in any other. */
export const sharedCluster =
  process.env.MAILHOUSE_TEST_DIALECT === 'postgresql' ? process.env.MAILHOUSE_TEST_CLUSTER : undefined;

/** Gives the rows, one a line. */
export function psql(url: string, sql: string) {
  const args = ['-XAtq', '-v', 'ON_ERROR_STOP=1', '-d', url];
  return execFileSync(program('psql'), args, { input: sql, encoding: 'utf8', stdio: 'pipe' }).trim();
}

export const dump = (url: string, options = ['--data-only']) =>
  execFileSync(program('pg_dump'), [...options, url], { encoding: 'utf8' });

/** Gives the URL of an empty database. */
export function newDatabase(cluster = sharedCluster) {
  const name = `site_${randomBytes(6).toString('hex')}`;
  psql(`${cluster}/postgres`, `CREATE DATABASE ${name}`);
  return `${cluster}/${name}`;
}

/** A real PostgreSQL on the loopback, with its files in a temporary directory. */
export class Postgres {
  readonly #directory = mkdtempSync(join(tmpdir(), 'postgres-'));
  readonly #password = randomBytes(12).toString('hex');
  #port = 0;
  #process: ChildProcess | undefined;

  constructor() {
    writeFileSync(join(this.#directory, 'password'), this.#password);
    if (user) for (const name of ['', 'password']) chownSync(join(this.#directory, name), NOBODY, NOBODY);
    const args = '-D data -U mailhouse -A password --pwfile password -E UTF8 --no-locale --no-sync';
    execFileSync(program('initdb'), args.split(' '), { ...user, cwd: this.#directory, stdio: 'pipe' });
  }

  /** Without a database. */
  get url() {
    return `postgres://mailhouse:${this.#password}@127.0.0.1:${this.#port}`;
  }

  /** A second start takes the port of the first. */
  async start() {
    const holder = createServer().listen(this.#port, '127.0.0.1');
    await once(holder, 'listening');
    this.#port = holder.address().port;
    await once(holder.close(), 'close');
    const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'max_connections=300'];
    const args = ['-D', 'data', '-p', String(this.#port), ...settings.flatMap((setting) => ['-c', setting])];
    const server = spawn(program('postgres'), args, { ...user, cwd: this.#directory });
    this.#process = server;
    let log = '';
    await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => {
        log = log.slice(-4000) + chunk;
        if (log.includes('ready to accept connections')) resolve(undefined);
      });
      server.on('exit', () => reject(new Error(`PostgreSQL stopped: ${log}`)));
    });
    return this;
  }

  /** As in a crash: every connection is cut, and the next start recovers. */
  async stop() {
    if (this.#process?.exitCode === null && this.#process.kill('SIGQUIT')) await once(this.#process, 'exit');
  }

  async dispose() {
    await this.stop();
    rmSync(this.#directory, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Vitest's global set-up. */
export async function setup() {
  const postgres = await new Postgres().start();
  process.env.MAILHOUSE_TEST_CLUSTER = postgres.url;
  return () => postgres.dispose();
}
