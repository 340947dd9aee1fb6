// Long work in one mailbox, and how long it keeps the others waiting.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from './client.ts';
import { apply, attempt, referencesIn } from './device.ts';
import { benchHome, mailWriter, OWNER, writeHome } from './mail.ts';
import { amount, duration, p95, report } from './measure.ts';
import { inScratch, Neighbours, writeFolder } from './neighbours.ts';
import type { Server } from './server.ts';

const BATCH = 1000;

/** `fill` gets the mail directory, whose inbox has 1,000 messages. */
function withTree(
  fill: (mail: string) => void,
  work: (client: Client, neighbours: Neighbours, server: Server) => Promise<void>,
) {
  return inScratch((home) => {
    const profile = writeHome(home, BATCH, 1);
    fill(join(home, 'Mail'));
    return Neighbours.of(profile, async (neighbours, server) => work(await server.signIn(OWNER), neighbours, server));
  });
}

export function manyFolders() {
  const fill = (mail: string) => {
    for (let at = 0; at < 3000; at++) mkdirSync(join(mail, `group${at % 30}/folder${at}`), { recursive: true });
  };
  return withTree(fill, async (client, neighbours) => {
    await neighbours.reportStall('Open a mailbox of 3,000 folders', () => client.whileIndexing());
    const messages = await referencesIn(client, 'inbox', BATCH);
    const marking = { type: 'mark' as const, messages, add: ['flagged'], remove: [] };
    await neighbours.reportStall('Flag 1,000 there', () => apply(client, marking));
    await neighbours.reportStall('Refile them', () => apply(client, { type: 'refile', messages, to: 'archive' }));
    const removal = { type: 'remove' as const, messages: await referencesIn(client, 'archive', BATCH) };
    await neighbours.reportStall('Delete them', () => apply(client, removal));
    await neighbours.reportStall('A second device deletes the 1,000 that are gone', async () => {
      const problem = await attempt(client, removal);
      if (!problem?.startsWith('1000 of 1000')) throw new Error(`the second removal gave: ${problem}`);
    });
  });
}

export function reshaping() {
  const fill = (mail: string) => writeFolder(join(mail, 'gaps'), 20_000, 2);
  return withTree(fill, async (client, neighbours) => {
    await client.whileIndexing();
    const indexedAfter = (operation: Parameters<typeof apply>[1]) => async () => {
      await apply(client, operation);
      await client.whileIndexing();
    };
    await neighbours.reportStall('Pack 20,000', indexedAfter({ type: 'pack-folder', folder: 'gaps' }));
    await neighbours.reportStall(
      'Rename their folder',
      indexedAfter({ type: 'rename-folder', folder: 'gaps', to: 'b' }),
    );
    await neighbours.reportStall('Make a folder 500 deep', async () => {
      return (await attempt(client, { type: 'make-folder', folder: Array(500).fill('a').join('/') })) && 'refused';
    });
    await neighbours.reportStall('Rename folders into each other towards PATH_MAX', async () => {
      const long = Array(3).fill('n'.repeat(250)).join('/');
      await apply(client, { type: 'make-folder', folder: `step0/${long}` });
      for (let step = 0; step < 6; step++) {
        const to = `step${step + 1}/${long}`;
        if (await attempt(client, { type: 'rename-folder', folder: `step${step}`, to })) return 'refused';
      }
      return undefined;
    });
  });
}

export function reopening() {
  const same = mailWriter(1)();
  const fill = (mail: string) => writeFolder(join(mail, 'copies'), 8000, 1, () => same);
  return withTree(fill, async (client, neighbours, server) => {
    await client.whileIndexing();
    for (let done = 0; done < 8000; done += BATCH) {
      await apply(client, { type: 'remove', messages: await referencesIn(client, 'copies', BATCH) });
    }
    await server.restart();
    await neighbours.reportStall('Reopen after deleting 8,000 identical messages', () => client.whileIndexing());
  });
}

export function firstIndex() {
  const { profile, count } = benchHome(100_000);
  return Neighbours.of(profile, async (neighbours, server) => {
    const client = await server.signIn(OWNER);
    const start = performance.now();
    const times = await neighbours.during(() => client.whileIndexing());
    const beside = `indexed in ${duration(performance.now() - start)}`;
    const name = `A neighbour's list page while ${amount(count)} are first indexed`;
    report(`${name}, p95 of the slowest neighbour`, Math.max(...times.map(p95)), duration, { limit: 50, beside });
    report('The longest of those waits', Math.max(...times.flat()), duration, { limit: 250 });
    await neighbours.reportStall('Sort that folder in ten orders', async () => {
      for (const sort of ['number', 'date', 'sender', 'subject', 'size'] as const) {
        for (const isGrouped of [false, true]) {
          await client.call('lists.sorted', { folder: 'inbox', offset: 0, count: 50, sort, isGrouped });
        }
      }
    });
    await server.restart();
    await neighbours.reportStall('Reopen that mailbox', () => client.whileIndexing());
  });
}
