import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { letter, MailTree } from '../server/site.fixture.ts';
import { Tab } from './device.fixture.ts';
import { run } from './run.fixture.ts';
import { openGround, Server } from './server.fixture.ts';

const ground = await openGround();
afterAll(() => ground.close());

const [first, last = first] = (process.env.SEEDS ?? '1-50').split('-').map(Number);

test(
  `every replica ends equal to the tree, and no message is lost or wrongly touched: seeds ${first} to ${last}`,
  async () => {
    const tally = {};
    for (let seed = first; seed <= last; seed++) {
      await run(seed, ground, tally);
      if (seed % 100 === 0) console.info(`up to seed ${seed}:`, JSON.stringify(tally));
    }
    expect(tally).toHaveProperty('operations');
  },
  120_000 + (last - first) * 5000,
);

test('reconnecting after 10 changes in a mailbox of 100,000 messages moves under 20 kB', async () => {
  const tree = new MailTree(join(ground.directory, 'large'), {});
  const text = (number: number) =>
    letter(`A subject of an ordinary length, number ${number}`, {}, 'Words. '.repeat(40));
  for (let number = 1; number <= 99_700; number++) writeFileSync(tree.path(`inbox/${number}`), text(number));
  for (let number = 1; number <= 300; number++) tree.write(`lists/project-${number % 10}/${number}`, text(-number));
  const server = await new Server(ground.once, tree).start();
  let bytes = 0;
  const wire = async (method, input) => {
    const answer = JSON.stringify(await server[method](input));
    bytes += Buffer.byteLength(JSON.stringify(input) + answer);
    return JSON.parse(answer);
  };
  const tab = new Tab('large', wire, [], 2000);
  try {
    await tab.replica.settled();
    await server.stop();
    tree.write('inbox/.mh_sequences', 'flagged: 5 99000 99001\n');
    for (const number of [99_701, 99_702, 99_703, 99_704]) tree.write(`inbox/${number}`, text(number));
    for (const number of [99_600, 99_500, 99_400])
      renameSync(tree.path(`inbox/${number}`), tree.path(`lists/${number}`));
    await server.start();

    bytes = 0;
    tab.load();
    await tab.replica.settled();
    const { listings } = tab.replica.snapshot.get().mail;
    const { numbers, rows } = listings.get('inbox');
    expect([numbers.length, numbers[0], listings.get('lists').rows.size]).toEqual([99_701, 99_704, 3]);
    expect(numbers.slice(0, 2000).every((number) => rows.has(number))).toBe(true);
    expect(rows.get(99_000).sequences).toEqual(['flagged']);
    console.info(`${bytes} bytes`);
    expect(bytes).toBeLessThan(20_000);
  } finally {
    await server.stop();
  }
}, 600_000);
