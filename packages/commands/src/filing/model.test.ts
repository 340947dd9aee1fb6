import { readdirSync, readFileSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { readFolder } from '@mailhouse/store/folder-access';
import type { Tree } from '@mailhouse/store/tree';
import { makeTree } from '@mailhouse/store/tree.fixture';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Host } from '../framework/host.ts';
import { runCommand } from '../framework/run-command.ts';
import { findCommand } from '../registry.ts';

/** The model: each folder is a map from number to message, and a message carries its sequences. */
type Folder = Map<number, { day: number; sequences: string[] }>;
type Model = Record<'a' | 'b', Folder>;

const ascending = (folder: Folder) => [...folder.keys()].sort((x, y) => x - y);
const text = (day: number) => `Date: ${day} Jan 2020 12:00:00 +0000\n\n`;

const step = fc.record({
  action: fc.constantFrom('refile', 'refile', 'rmm', 'add', 'add', 'delete', 'sortm', 'pack'),
  from: fc.constantFrom('a', 'b'),
  places: fc.uniqueArray(fc.nat(9), { minLength: 1, maxLength: 4 }),
  sequence: fc.constantFrom('x', 'y'),
  switches: fc.subarray(['-link', '-preserve', '-retainsequences']),
});
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** Applies a step to the model, and gives the command line that should do the same. */
function apply(model: Model, { action, from, places, sequence, switches }: Step): string[] {
  const folder = model[from];
  const all = ascending(folder);
  const chosen = [...folder].filter(([number]) => places.some((at) => all[at % all.length] === number));
  chosen.sort(([x], [y]) => x - y);
  const specs = chosen.map(([number]) => `${number}`);
  switch (action) {
    case 'refile': {
      const to = from === 'a' ? 'b' : 'a';
      for (const [number, { day, sequences }] of chosen) {
        let free = switches.includes('-preserve') ? number : Math.max(0, ...model[to].keys()) + 1;
        while (model[to].has(free)) free++;
        model[to].set(free, { day, sequences: switches.includes('-retainsequences') ? sequences : [] });
        if (!switches.includes('-link')) folder.delete(number);
      }
      return ['refile', '-src', `+${from}`, `+${to}`, ...switches, ...specs];
    }
    case 'rmm':
      for (const [number] of chosen) folder.delete(number);
      return ['rmm', `+${from}`, ...specs];
    case 'add':
      for (const [, message] of chosen) message.sequences = [...new Set([...message.sequences, sequence])].sort();
      return ['mark', `+${from}`, '-sequence', sequence, sequence === 'x' ? '-public' : '-nopublic', ...specs];
    case 'delete':
      for (const [number, message] of folder) {
        const others = message.sequences.filter((name) => name !== sequence);
        message.sequences = specs.includes(`${number}`) ? others : [...others, sequence].sort();
      }
      return ['mark', `+${from}`, '-sequence', sequence, '-delete', '-zero', ...specs];
    case 'sortm': {
      const sorted = chosen.toSorted(([, x], [, y]) => x.day - y.day);
      for (const [at, [, message]] of sorted.entries()) folder.set(Number(specs[at]), message);
      return ['sortm', `+${from}`, ...specs];
    }
    case 'pack':
      model[from] = new Map([...folder].sort(([x], [y]) => x - y).map(([, message], at) => [at + 1, message]));
      return ['folder', `+${from}`, '-pack'];
  }
}

async function onDisk(tree: Tree, name: string): Promise<Folder> {
  const sequences = [...(await readFolder(tree, name)).sequences].filter(([sequence]) => sequence !== 'cur');
  const numbers = readdirSync(`${tree.root}/${name}`).filter((file) => /^\d+$/.test(file));
  return new Map(
    numbers.map(Number).map((number) => [
      number,
      {
        day: Number(readFileSync(`${tree.root}/${name}/${number}`, 'utf8').split(' ')[1]),
        sequences: sequences.flatMap(([sequence, members]) => (members.has(number) ? sequence : [])).sort(),
      },
    ]),
  );
}

/** The filing commands need nothing of the world but the tree and somewhere to print. */
function hostOf(tree: Tree): Host {
  const refuse = () => {
    throw new MailhouseError('refused', 'not available in this test');
  };
  const provided: Partial<Host> = { frontEnd: undefined, openTree: () => tree, write() {}, writeError() {} };
  return new Proxy(provided, { get: (host, name) => (name in host ? Reflect.get(host, name) : refuse) }) as Host;
}

test('random filing commands do what a simple model does', async () => {
  const days = fc.array(fc.integer({ min: 1, max: 28 }), { minLength: 6, maxLength: 10 });
  const property = fc.asyncProperty(days, fc.array(step, { minLength: 20, maxLength: 20 }), async (start, steps) => {
    const messages = start.map((day, at) => [2 * at + 2, { day, sequences: [] }] satisfies [number, unknown]);
    const model: Model = { a: new Map(messages), b: new Map() };
    const { tree } = makeTree({
      'b/': '',
      ...Object.fromEntries(messages.map(([at, { day }]) => [`a/${at}`, text(day)])),
    });
    for (const each of steps) {
      const mustFail = model[each.from].size === 0 && each.action !== 'pack';
      const [name = '', ...argv] = apply(model, each);
      const command = await findCommand(name)?.load();
      expect(command && (await runCommand(hostOf(tree), command, name, argv))).toBe(mustFail ? 1 : 0);
      expect({ a: await onDisk(tree, 'a'), b: await onDisk(tree, 'b') }).toEqual(model);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});
