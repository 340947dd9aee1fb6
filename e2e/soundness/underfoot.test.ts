import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderFiles, Home } from '../nmh/home.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { patiently, sender } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';

const env = { MAILHOUSE_LMTP_PORT: '0' };
const subjectsIn = (client, folder: string) =>
  expect.poll(async () => (await client.rows(folder)).map(({ subject }) => subject), patiently);

test('an index that is deleted or overwritten while the server runs comes back', async () => {
  const { site, tree, client } = await sender({ env, files: { 'inbox/1': letter('One') } });
  const one = await client.reference('One');
  const directory = join(site.data, 'index');
  const files = () => readdirSync(directory).map((name) => join(directory, name));
  const index = files().find((path) => path.endsWith('.db'));
  const overwrite = (path: string) => writeFileSync(path, Buffer.alloc(statSync(path).size, 'U'), { flag: 'r+' });
  const mishaps = {
    deleted: () => rmSync(index),
    gone: () => rmSync(directory, { recursive: true }),
    overwritten: () => files().forEach(overwrite),
  };
  const subjects = ['One'];
  for (const [name, mishap] of Object.entries(mishaps)) {
    const { epoch } = await client.reference('One');
    mishap();
    expect(await deliver(site, letter(name))).toEqual([250]);
    subjects.push(name);
    await expect.poll(async () => (await client.reference('One')).epoch, patiently).not.toBe(epoch);
    await subjectsIn(client, 'inbox').toEqual(subjects);
    expect(existsSync(index)).toBe(true);
    expect(await client.apply({ type: 'mark', messages: [one], add: [name], remove: [] })).toBeUndefined();
  }
  expect(tree.read('inbox/.mh_sequences')).toBe('unseen: 2-4\ndeleted: 1\ngone: 1\noverwritten: 1\n');
});

test('a folder that is removed while the server runs is named, and is followed when it is back', async () => {
  const { site, tree, client } = await sender({ env, files: { 'inbox/1': letter('One'), 'work/1': letter('Work') } });
  const [one, work] = [await client.reference('One'), await client.reference('Work', 'work')];
  rmSync(tree.path('work'), { recursive: true });

  await expect(client.api.messages.view.query(work)).rejects.toThrow('no longer in the mailbox');
  expect(await client.apply({ type: 'remove', messages: [work] })).toContain('removed in the meantime');
  await subjectsIn(client, 'work').toEqual([]);

  expect(await client.apply({ type: 'refile', messages: [one], to: 'work' })).toBeUndefined();
  tree.write('work/2', letter('Again'));
  await subjectsIn(client, 'work').toEqual(['One', 'Again']);
  rmSync(tree.path('inbox'), { recursive: true });
  expect(await deliver(site, letter('Fresh'))).toEqual([250]);
  await subjectsIn(client, 'inbox').toEqual(['Fresh']);
});

test('a command names a current folder that is gone, and the next one works', () => {
  const files = { ...folderFiles('inbox', [letter('One')]), 'Mail/context': 'Current-Folder: work\n' };
  const home = new Home({ files });
  for (const line of ['scan', 'show', 'rmm', 'refile +inbox', 'pick -from a', 'mark', 'sortm']) {
    expect(home.run('ours', line)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^\w+: .*work.*\n$/) });
  }
  expect(home.run('ours', 'scan +inbox -format %{subject}; folder -fast').stdout).toBe('One\ninbox\n');
});
