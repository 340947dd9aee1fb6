// One browser's dealings with its mailbox.
import { randomUUID } from 'node:crypto';
import type { Client, InputOf } from './client.ts';
import { itemAt } from './measure.ts';

type Operation = InputOf<'sync.push'>['operations'][number];
type WithoutId<T> = T extends unknown ? Omit<T, 'id'> : never;

const MOST_ROWS = 500;

/** Gives the operation's problem, if it had one. */
export async function attempt(client: Client, operation: WithoutId<Operation>): Promise<string | undefined> {
  return itemAt(await client.call('sync.push', { operations: [{ ...operation, id: randomUUID() }] }), 0).problem;
}

export async function apply(client: Client, operation: WithoutId<Operation>): Promise<void> {
  const problem = await attempt(client, operation);
  if (problem) throw new Error(problem);
}

/** The last `count` messages of a folder, after `offset` of them. */
export async function referencesIn(client: Client, folder: string, count: number, offset = 0) {
  const references = [];
  for (let done = 0; done < count; done += MOST_ROWS) {
    const window = { folder, offset: offset + done, count: Math.min(MOST_ROWS, count - done) };
    const { rows } = await client.call('sync.pull', { held: [folder], window });
    references.push(...rows.map(({ key, number, epoch }) => ({ key, folder, number, epoch })));
  }
  if (references.length !== count) throw new Error(`${folder} has ${references.length} of ${count} messages`);
  return references;
}
