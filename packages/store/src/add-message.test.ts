import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { addMessage } from './add-message.ts';
import { makeTree } from './tree.fixture.ts';

test.each(['fcntl', 'dot', 'flock', 'lockf'])(
  'deliveries made at once under %s locks all arrive unseen',
  async (method) => {
    const { tree, read, list } = makeTree({ 'inbox/': '' }, { profile: `datalocking: ${method}\n` });
    const texts = Array.from({ length: 20 }, (_, at) => `message ${at}`);
    const numbers = await Promise.all(
      texts.map((text) => addMessage(tree, 'inbox', Buffer.from(text), { sequences: ['unseen'] })),
    );
    expect(numbers.map((number) => read(`inbox/${number}`))).toEqual(texts);
    expect(read('inbox/.mh_sequences')).toBe('unseen: 1-20\n');
    expect(list('inbox')).toHaveLength(21);
  },
);

test.each([
  ['', 0o600],
  ['Msg-Protect: 664\n', 0o664],
])('the profile %j gives the mode %d', async (profile, mode) => {
  const { tree, path } = makeTree({ 'inbox/': '' }, { profile });
  await addMessage(tree, 'inbox', Buffer.from('a'));
  expect(statSync(path('inbox/1')).mode & 0o777).toBe(mode);
});

test('a reused number does not inherit sequences, and lines that name no messages stay', async () => {
  const { tree, read } = makeTree({ 'inbox/1': 'a', 'inbox/.mh_sequences': 'flagged: 1-2\nnote: by hand\n' });
  expect(await addMessage(tree, 'inbox', Buffer.from('b'))).toBe(2);
  expect(read('inbox/.mh_sequences')).toBe('flagged: 1\nnote: by hand\n');
});

test('content that fails part way leaves nothing', async () => {
  const { tree, list } = makeTree({ 'inbox/': '' });
  function* cutShort() {
    yield Buffer.from('a');
    throw new Error('connection lost');
  }
  await expect(addMessage(tree, 'inbox', cutShort())).rejects.toThrow('connection lost');
  expect(list('inbox')).toEqual([]);
});
