// The built server on a free loopback port, with a data directory of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BENCH_DIRECTORY } from './mail.js';
import { environmentOf, MAILHOUSE, peakIn, run } from './measure.js';

export const PASSWORD = 'correct horse battery';

export function bytesBelow(directory) {
  const files = readdirSync(directory, { recursive: true }).map((name) => statSync(join(directory, name)));
  return files.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
}

export class Server {
  data = mkdtempSync(join(BENCH_DIRECTORY, 'data-'));
  #env = { ...environmentOf(this.data), MAILHOUSE_DATA: this.data, MAILHOUSE_PORT: '0' };
  #process;
  origin;

  /** Gives `work` a running server that has these accounts, as pairs of address and profile. */
  static async with(accounts, work) {
    const server = new Server();
    try {
      for (const [address, profile] of accounts) {
        run(
          [MAILHOUSE, 'user', 'add', address, '--password-stdin', '--profile', profile],
          server.#env,
          `${PASSWORD}\n`,
        );
      }
      await server.#start();
      return await work(server);
    } finally {
      await server.stop();
      rmSync(server.data, { recursive: true });
    }
  }

  async #start() {
    const argv = [...(process.env.BENCH_NODE_FLAGS?.split(' ') ?? []), MAILHOUSE, 'serve'];
    this.#process = spawn(process.execPath, argv, { env: this.#env, stdio: ['ignore', 'pipe', 'ignore'] });
    const [first] = await Promise.race([once(this.#process.stdout, 'data'), once(this.#process, 'exit')]);
    this.origin = /http:\/\/[\d.:]+/.exec(first)?.[0];
    if (!this.origin) throw new Error('the server did not start');
  }

  async stop() {
    if (this.#process?.exitCode !== null) return;
    this.#process.kill();
    await once(this.#process, 'exit');
  }

  get peakBytes() {
    return peakIn(readFileSync(`/proc/${this.#process.pid}/status`, 'utf8'));
  }

  async signIn(address) {
    const client = new Client(this.origin);
    await client.call('session.signIn', { address, password: PASSWORD });
    return client;
  }
}

class Client {
  #cookie = '';

  constructor(origin) {
    this.origin = origin;
  }

  async fetch(path, init = {}) {
    const headers = { cookie: this.#cookie, 'content-type': 'application/json' };
    const response = await fetch(this.origin + path, { ...init, headers });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    this.#cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.#cookie;
    return response;
  }

  async call(procedure, input) {
    const response = await this.fetch(`/api/trpc/${procedure}`, { method: 'POST', body: JSON.stringify(input) });
    return (await response.json()).result.data;
  }

  /** Waits for the whole index, asking for the top of the list meanwhile. Gives the times of those answers. */
  async whileIndexing() {
    const times = [];
    for (let round = 0; ; round++) {
      const start = performance.now();
      await this.call('sync.pull', { held: ['inbox'], window: { folder: 'inbox', offset: 0, count: 50 } });
      times.push(performance.now() - start);
      if (round % 2 === 0 && (await this.call('search.find', { query: 'absent' })).remaining === 0) return times;
      await sleep(200);
    }
  }
}
