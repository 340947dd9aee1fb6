import { execFileSync } from 'node:child_process';
import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const nested = (part: string, depth: number) => Array(depth).fill(part).join('/');
const DEPTH = 'the limit of 32 folders';
const LENGTH = 'the limit of 1,024 bytes';
const LONG = 'x'.repeat(250);

const site = new Site({ MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_SMTP_URL: 'smtp://127.0.0.1:1' });
const tree = site.tree('owner', { 'inbox/1': letter('One'), [`${nested('deep', 40)}/1`]: letter('Deep') });
let client: Client;

beforeAll(async () => {
  // Renamed into each other until the path is past PATH_MAX.
  tree.write('long/1', letter('Long'));
  for (let level = 0; level < 20; level++) {
    tree.write('outer/.keep', '');
    renameSync(tree.path('long'), tree.path(`outer/${LONG}`));
    renameSync(tree.path('outer'), tree.path('long'));
  }
  site.addUser('owner@example.org', tree);
  client = await Client.signedIn(await site.start(), 'owner@example.org');
});
afterAll(async () => {
  await site.stop();
  // Node can't reach so far down.
  execFileSync('rm', ['-rf', tree.home]);
  await site.dispose();
});

const folders = async () => (await client.api.sync.pull.query({})).folders;
const command = (line: string) => client.api.commands.run.mutate({ line, folder: 'inbox', stack: [], cur: [] });
const rename = (folder: string, to: string) => client.apply({ type: 'rename-folder', folder, to });

test.each([
  [nested('a', 33), DEPTH],
  [`${nested('漢'.repeat(68), 5)}a`, LENGTH],
])('every way in refuses a name that is past a limit: %#', async (folder, limit) => {
  const before = readdirSync(tree.path(''));
  const messages = [await client.reference('One')];
  const { version } = await client.api.rules.get.query();
  const rule = { field: 'subject', pattern: 'x', result: 'A', action: { kind: 'store', folder } };
  const body = new FormData();
  body.append('file', new Blob([letter('Imported')]), 'one.eml');
  const upload = { method: 'POST', body, headers: { connection: 'keep-alive' } };
  for (const way of [
    () => client.apply({ type: 'make-folder', folder }),
    () => client.apply({ type: 'refile', messages, to: folder }),
    () => rename('deep', folder),
    () => client.api.rules.set.mutate({ version, lines: [rule] }),
    () => client.api.profile.set.mutate({ changes: [{ name: 'Inbox', value: folder, was: '' }] }),
    () => client.fetch(`/api/import?${new URLSearchParams({ folder })}`, upload).then((response) => response.text()),
    () => command(`folder -create +${folder}`),
    () => command(`refile 1 +${folder}`),
  ]) {
    expect(JSON.stringify(await way().catch((error) => error.message)), String(way)).toContain(limit);
  }
  expect(readdirSync(tree.path(''))).toEqual(before);
  await expect(client.send({ To: 'kim@example.net', Fcc: folder })).rejects.toThrow(limit);
});

test('a name just within the limits is taken, and no rename takes a subfolder past them', async () => {
  for (const [folder, limit] of [
    [nested('b', 32), DEPTH],
    [`c/${nested(LONG, 4)}/${'y'.repeat(18)}`, LENGTH],
  ]) {
    expect(await client.apply({ type: 'make-folder', folder })).toBeUndefined();
    expect(await rename(folder[0], `in/${folder[0]}`)).toContain(limit);
    expect((await folders()).map(({ name }) => name)).toContain(folder);
  }
  expect(readdirSync(tree.path(''))).not.toContain('in');
});

test('mail that a rule would file out of sight goes to the inbox', async () => {
  writeFileSync(join(tree.home, '.maildelivery'), `subject ruled folder A ${nested('deep', 40)}\n`);
  expect(await deliver(site, letter('Ruled'))).toEqual([250]);
  await expect.poll(async () => (await client.rows()).map(({ subject }) => subject)).toContain('Ruled');
});

test('a tree that is past the limits already opens, warns, and can be brought within them', async () => {
  const warned = async () => (await folders()).filter(({ warning }) => warning);
  expect((await warned()).toSorted((a, b) => a.name.localeCompare(b.name))).toMatchObject([
    { name: nested('deep', 32), warning: expect.stringContaining(DEPTH) },
    { name: `long/${nested(LONG, 4)}`, warning: expect.stringContaining(LENGTH) },
  ]);
  expect(JSON.stringify(await command('folders -recurse -fast'))).toMatch(/inbox/);
  expect((await site.run(['doctor'])).output).toContain(`is not shown, as it is past ${LENGTH}`);
  expect(await rename('long', 'longer')).toContain(LENGTH);

  let renames = 0;
  for (let [offender] = await warned(); offender && renames < 10; [offender] = await warned()) {
    expect(await rename(offender.name, `short${renames++}`)).toBeUndefined();
  }
  const filled = (await folders()).filter(({ name, total }) => total > 0 && name.startsWith('short'));
  const rows = await Promise.all(filled.map(({ name }) => client.rows(name)));
  expect(
    rows
      .flat()
      .map(({ subject }) => subject)
      .sort(),
  ).toEqual(['Deep', 'Long']);
});
