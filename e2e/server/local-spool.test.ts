import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OWNER, patiently, sender } from './sender.fixture.ts';
import { letter, MAILHOUSE } from './site.fixture.ts';

test('a mounted account takes from a spool, which is emptied only when all is safe, and nothing comes twice', async () => {
  const { site, tree, client } = await sender({ env: { MAILHOUSE_FETCH_SECONDS: '1' } });
  const spool = (...args) => execFileSync(MAILHOUSE, ['user', 'spool', ...args], { env: site.env, stdio: 'pipe' });
  const path = join(site.directory, 'maildrop');
  const entry = (from, subject) => `From ${from} Mon Feb  3 04:05:06 2020\n${letter(subject)}\n`;
  const mbox = entry('cron@example.org', 'Report') + entry('kim@example.org', 'Hello');
  writeFileSync(path, mbox);
  writeFileSync(join(tree.home, '.maildelivery'), 'source cron folder A reports\n');
  rmSync(tree.path('inbox'), { recursive: true });
  tree.write('inbox', 'a file in the way');

  spool(OWNER, path, '--locking', 'dot');
  const state = async () => (await client.api.fetching.list.query()).spool;
  await expect.poll(state, patiently).toMatchObject({ path, problem: expect.stringContaining('inbox') });
  expect(readFileSync(path, 'utf8')).toBe(mbox);
  rmSync(tree.path('inbox'));
  await expect.poll(() => readFileSync(path, 'utf8'), patiently).toBe('');
  expect([tree.subjects('reports'), tree.subjects('inbox')]).toEqual([['Report'], ['Hello']]);

  await client.api.fetching.remove.mutate({ id: (await state()).id });
  expect(await state()).not.toBeNull();
  spool(OWNER, '--off');
  expect(await state()).toBeNull();
  site.addUser('new@example.org');
  expect(() => spool('new@example.org', path)).toThrow('only a mounted account');
});
