import { appendFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeTree } from '../tree.fixture.ts';
import { takeMaildrop } from './take.ts';

const BOX = 'From a\nA: 1\n\nFrom b\nA: 2\n\n';

test('leaves all mail where it is if it could not be made safe', async () => {
  const { path, read, list } = makeTree({ box: BOX, 'dir/new/1': 'A: 1\n' });
  for (const name of ['box', 'dir']) {
    const taking = takeMaildrop(path(name), 'fcntl', async (messages) => {
      throw new Error(`full after ${[...messages].length}`);
    });
    await expect(taking).rejects.toThrow('full after');
  }
  expect([read('box'), list('dir/new')]).toEqual([BOX, ['1']]);
});

test('keeps mail that arrives meanwhile without the lock', async () => {
  const { path, read, list } = makeTree({ box: BOX, 'dir/new/1': 'A: 1\n' });
  const isEmptied = await takeMaildrop(path('box'), 'fcntl', async () => appendFileSync(path('box'), 'From c\n'));
  await takeMaildrop(path('dir'), 'fcntl', async (messages) => {
    for (const _ of messages) writeFileSync(path('dir/new/2'), 'A: 2\n');
  });
  expect([isEmptied, read('box'), list('dir/new')]).toEqual([false, `${BOX}From c\n`, ['2']]);
});
