// The built server on a free loopback port, with a data directory of its own.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createServices } from '../../apps/server/src/jobs/services.ts';
import { openDatabase } from '../../apps/server/src/platform/database/open-database.ts';
import { readSettings } from '../../apps/server/src/platform/settings/settings.ts';
import { Client } from './client.ts';
import { BENCH_DIRECTORY } from './mail.ts';
import { environmentOf, itemAt, MAILHOUSE, peakIn } from './measure.ts';

export const PASSWORD = 'correct horse battery';

export function bytesBelow(directory: string): number {
  const files = readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) =>
    statSync(join(directory, name)),
  );
  return files.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
}

export type Account = readonly [address: string, profile: string];

export class Server {
  readonly data = mkdtempSync(join(BENCH_DIRECTORY, 'data-'));
  #env = { ...environmentOf(this.data), MAILHOUSE_DATA: this.data, MAILHOUSE_PORT: '0' };
  #process: ChildProcess | undefined;
  origin = '';
  /** Set if MAILHOUSE_LMTP_PORT is among the settings. */
  lmtpPort = 0;

  /** Gives `work` a running server that has these accounts. */
  static async with<T>(
    accounts: readonly Account[],
    work: (server: Server) => Promise<T>,
    settings: Record<string, string> = {},
  ): Promise<T> {
    const server = new Server();
    Object.assign(server.#env, settings);
    try {
      await server.#add(accounts);
      await server.#start();
      return await work(server);
    } finally {
      await server.stop();
      rmSync(server.data, { recursive: true });
    }
  }

  /** As `mailhouse user add` does it, without starting that for each. */
  async #add(accounts: readonly Account[]): Promise<void> {
    const settings = readSettings(this.#env);
    const database = await openDatabase(settings);
    const services = createServices(settings, database);
    for (const [address, profile] of accounts) {
      await services.accounts.add({
        address,
        password: PASSWORD,
        isAdmin: false,
        isMhView: false,
        tree: { profile, home: dirname(profile) },
      });
    }
    await database.$disconnect();
  }

  async #start() {
    const argv = [...(process.env.BENCH_NODE_FLAGS?.split(' ') ?? []), MAILHOUSE, 'serve'];
    const child = spawn(process.execPath, argv, { env: this.#env, stdio: ['ignore', 'pipe', 'ignore'] });
    this.#process = child;
    const [first] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
    this.origin = /http:\/\/[\d.:]+/.exec(first)?.[0] ?? '';
    this.lmtpPort = Number(/LMTP on port (\d+)/.exec(first)?.[1] ?? 0);
    if (!this.origin) throw new Error('the server did not start');
  }

  /** On the same port, so that its clients go on. */
  async restart(): Promise<void> {
    await this.stop();
    this.#env.MAILHOUSE_PORT = new URL(this.origin).port;
    await this.#start();
  }

  async stop(): Promise<void> {
    if (this.#process?.exitCode !== null) return;
    this.#process.kill();
    await once(this.#process, 'exit');
  }

  get peakBytes(): number {
    return peakIn(readFileSync(`/proc/${this.#process?.pid}/status`, 'utf8'));
  }

  /** In milliseconds, of all its threads. Linux counts it in ticks of 10 ms. */
  get processorTime(): number {
    const fields = itemAt(readFileSync(`/proc/${this.#process?.pid}/stat`, 'utf8').split(') '), -1).split(' ');
    return 10 * (Number(fields[11]) + Number(fields[12]));
  }

  async signIn(address: string): Promise<Client> {
    const client = new Client(this.origin);
    await client.call('session.signIn', { address, password: PASSWORD });
    return client;
  }
}
