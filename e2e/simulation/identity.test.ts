import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { linkSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import Database from 'libsql';
import { afterAll, afterEach, expect, test } from 'vitest';
import { letter, MailTree } from '../server/site.fixture.ts';
import { openGround, Server } from './server.fixture.ts';
import { twin } from './terminal.fixture.ts';

const ground = await openGround();
let tree: MailTree;
let server: Server;
afterEach(() => server.stop());
afterAll(() => ground.close());

async function open(files: Record<string, string>) {
  tree = new MailTree(join(ground.directory, randomUUID()), files);
  server = await new Server(ground.once, tree).start();
}

const rows = async (folder = 'inbox') => (await server.pull({ window: { folder, offset: 0, count: 50 } })).rows;
const keys = async (folder?: string) => (await rows(folder)).map(({ key }) => key);

test.each([200, 30_000])('the check after a crash goes by all the bytes of %d lines', async (lines) => {
  const filler = 'Nothing to report in this line of the log.\n'.repeat(lines);
  const report = (word: string, top = '') => top + letter('Report', {}, `${filler}${word}\n${filler}`);
  await open({ 'deep/down/1': report('first'), 'deep/down/2': report('other') });
  const texts = [report('first'), report('other'), report('third'), report('first', 'List-Id: <a.example.org>\n')];
  const answers = [];
  for (const text of texts) answers.push(await server.mailbox.receiving.has(bytesSource(Buffer.from(text))));
  expect(answers).toEqual([true, true, false, false]);
});

test('a link whose outcome was lost in a crash can still be undone, and an earlier one stays', async () => {
  await open({ 'inbox/1': letter('Old'), 'inbox/2': letter('New') });
  const messages = await rows();
  const link = { type: 'refile', to: 'kept', link: true };
  await server.mailbox.sync.apply({ ...link, id: 'the earlier', messages: messages.slice(0, 1) });
  await server.mailbox.sync.apply({ ...link, id: 'the lost one', messages });
  await server.stop();
  await server.start();
  const { copies } = await server.mailbox.sync.apply({ ...link, id: 'the lost one', messages });
  await server.mailbox.sync.apply({ id: 'the undo', type: 'unlink', messages, link: 'the lost one' }, copies);
  expect(tree.subjects('kept')).toEqual(['Old']);
});

test.each(['-r', '-a'])('twins keep their keys when the tree is copied with cp %s', async (flag) => {
  await open({ 'inbox/1': twin('One'), 'inbox/2': twin('Two'), 'inbox/3': letter('Three') });
  const before = await keys();
  await server.stop();
  // A file's times move in ticks of a few milliseconds.
  execFileSync('sh', ['-ec', `sleep 0.02; cp ${flag} Mail Copy; rm -r Mail; mv Copy Mail`], { cwd: tree.home });
  await server.start();
  expect(await keys()).toEqual(before);
});

test("an index of the first release hands on its twins' keys, and those that have left", async () => {
  await open({ 'inbox/1': twin('One'), 'inbox/2': twin('Two'), 'inbox/3': letter('Gone'), 'links/,1': '' });
  const [digest, , gone] = (await keys()).map((key) => key.slice(0, 24));
  await server.stop();
  linkSync(tree.path('inbox/1'), tree.path('links/1'));
  const inodeOf = (name: string) => statSync(tree.path(name)).ino;
  const suffixed = (name: string) => `${digest}-${BigInt(inodeOf(name)).toString(36)}`;
  const released = { 'inbox/1': suffixed('inbox/1'), 'inbox/2': suffixed('inbox/2'), 'links/1': digest };

  for (const suffix of ['', '-wal', '-shm']) rmSync(join(tree.home, `index.db${suffix}`), { force: true });
  const index = new Database(join(tree.home, 'index.db'));
  index.exec(`CREATE TABLE message (key TEXT PRIMARY KEY, folder TEXT, number INTEGER, inode TEXT, stamp TEXT);
    INSERT INTO message VALUES ('${gone}', NULL, NULL, '1', '1:10:1:1'); PRAGMA user_version = 3`);
  for (const [name, key] of Object.entries(released)) {
    const [folder, number] = name.split('/');
    const inode = inodeOf(name);
    index.exec(`INSERT INTO message VALUES ('${key}', '${folder}', ${number}, '${inode}', '${inode}:10:1:1')`);
  }
  index.close();
  renameSync(tree.path('inbox/2'), tree.path('inbox/5'));
  await server.start();
  const [one, redelivered, two] = await keys();
  expect([one, two, ...(await keys('links'))]).toEqual(Object.values(released));
  expect(redelivered).toMatch(`${gone}-`);
});
