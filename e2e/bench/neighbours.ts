// Other accounts that ask for their lists while one mailbox is busy. Their waits are its stalls.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from './client.ts';
import { BENCH_DIRECTORY, mailWriter, OWNER, writeHome } from './mail.ts';
import { duration, report, timed } from './measure.ts';
import { type Account, Server } from './server.ts';

/** More than there are workers, so that one of them shares the busy one. */
const NEIGHBOURS = availableParallelism() + 1;
const PAUSE_MS = 50;
const MOST_STALL_MS = 250;
const FIRST_PAGE = { held: ['inbox'], window: { folder: 'inbox', offset: 0, count: 50 } };

export class Neighbours {
  private constructor(private readonly clients: readonly Client[]) {}

  /** Gives `work` a server with the account OWNER, whose mailbox is not yet open, and its neighbours. */
  static of<T>(profile: string, work: (neighbours: Neighbours, server: Server) => Promise<T>): Promise<T> {
    return inScratch((homes) => {
      const others = Array.from({ length: NEIGHBOURS }, (_, at): Account => {
        return [`neighbour${at}@example.org`, writeHome(join(homes, String(at)), 100, at + 1)];
      });
      return Server.with([[OWNER, profile], ...others], async (server) => {
        const clients: Client[] = [];
        for (const [address] of others) clients.push(await server.signIn(address));
        return work(new Neighbours(clients), server);
      });
    });
  }

  /** The times of each neighbour's list pages during `work`. A long wait also counts for the requests that it put off. */
  async during(work: () => Promise<unknown>): Promise<number[][]> {
    for (const client of this.clients) await client.whileIndexing();
    let isDone = false;
    const keepAsking = async (client: Client, at: number) => {
      const waits: number[] = [];
      await sleep((PAUSE_MS * at) / NEIGHBOURS);
      do {
        const wait = await timed(() => client.call('sync.pull', FIRST_PAGE));
        for (let left = wait; left > 0; left -= PAUSE_MS) waits.push(left);
        await sleep(PAUSE_MS - (wait % PAUSE_MS));
      } while (!isDone);
      return waits;
    };
    const times = Promise.all(this.clients.map(keepAsking));
    await work().finally(() => {
      isDone = true;
    });
    return times;
  }

  /** Prints the longest wait during `work`, which may give a remark. */
  async reportStall(name: string, work: () => Promise<unknown>): Promise<void> {
    let beside = '';
    const times = await this.during(async () => {
      const start = performance.now();
      const remark = await work();
      beside = `${typeof remark === 'string' ? remark : 'done'} in ${duration(performance.now() - start)}`;
    });
    report(`${name}: longest stall`, Math.max(...times.flat()), duration, { limit: MOST_STALL_MS, beside });
  }
}

export async function inScratch<T>(work: (directory: string) => Promise<T>): Promise<T> {
  const directory = mkdtempSync(join(BENCH_DIRECTORY, 'scratch-'));
  try {
    return await work(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** Fills a folder with small messages, under the numbers `step`, twice that, and so on. */
export function writeFolder(path: string, count: number, step = 1, next = mailWriter(count + step, true)): void {
  mkdirSync(path, { recursive: true });
  for (let at = 1; at <= count; at++) writeFileSync(join(path, String(at * step)), next());
}
