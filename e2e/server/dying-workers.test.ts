import { createHash } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { OWNER, patiently } from './sender.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const BYSTANDER = 'bystander@example.org';
const WARNING = 'too much for the server to read';

// One small worker, and limits that let a message outgrow it.
const site = new Site({
  MAILHOUSE_LMTP_PORT: '0',
  MAILHOUSE_WORKERS: '1',
  MAILHOUSE_WORKER_MB: '32',
  MAILHOUSE_MAX_MIME_PARTS: '100000',
});
afterAll(() => site.dispose());

const part = (at) => `--b\nContent-Type: application/octet-stream; name="file ${at}"\n\nx\n`;
const fatal = letter(
  'fatal',
  { 'Content-Type': 'multipart/mixed; boundary=b' },
  `${Array.from({ length: 99_000 }, (_, at) => part(at)).join('')}--b--\n`,
);
const long = letter(
  'long',
  {},
  Array.from({ length: 600_000 }, (_, at) => `line ${at} of a body that takes a while\n`).join(''),
);
const sumOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
const deaths = () => site.output.match(/"worker-died"/g)?.length ?? 0;

test("a message that kills a worker is not tried again, and another mailbox's requests all end well", async () => {
  const tree = site.tree('owner');
  const other = site.tree(
    'other',
    { 'inbox/1': letter('marked'), 'big/1': long },
    'Unseen-Sequence: unseen\ndatalocking: dot\n',
  );
  site.addUser(OWNER, tree);
  site.addUser(BYSTANDER, other);
  await site.start();
  let owner = await Client.signedIn(site, OWNER);
  const bystander = await Client.signedIn(site, BYSTANDER);
  const [marked, big] = [await bystander.reference('marked'), await bystander.reference('long', 'big')];
  await owner.rows();

  // A download that nobody reads yet, and a change and a delivery that wait for nmh's lock.
  const download = await bystander.fetch(`/api/messages/${big.key}/source?folder=big`);
  const lock = other.path('inbox/.mh_sequences.lock');
  writeFileSync(lock, `${process.pid}\n`);
  const marking = bystander.apply({ type: 'mark', messages: [marked], add: ['flagged'], remove: [] });
  const delivering = deliver(site, letter('arriving'), [BYSTANDER]);
  await expect.poll(() => readdirSync(other.path('inbox')).join(), patiently).toContain('.mailhouse-tmp-');

  tree.write('inbox/1', fatal);
  const opening = owner.reference('fatal').then((reference) => owner.api.messages.view.query(reference));
  await expect.poll(deaths, patiently).toBeGreaterThan(0);
  rmSync(lock);

  expect([await marking, await delivering]).toEqual([undefined, [250]]);
  expect(other.subjects('inbox')).toEqual(['marked', 'arriving']);
  expect(other.read('inbox/.mh_sequences').split('\n').sort()).toEqual(['', 'flagged: 1', 'unseen: 2']);
  expect(sumOf(Buffer.from(await download.arrayBuffer()))).toBe(sumOf(long));
  expect((await opening).view).toMatchObject({
    envelope: { subject: 'fatal' },
    warnings: [expect.stringContaining(WARNING)],
  });
  expect(deaths()).toBe(1);

  // Neither a refile nor a restart has it tried again.
  await owner.apply({ type: 'refile', messages: [await owner.reference('fatal')], to: 'kept' });
  await site.stop();
  owner = owner.at(await site.start());
  const [row] = await owner.rows('kept');
  expect(row).toMatchObject({ subject: 'fatal', size: fatal.length, warning: expect.stringContaining(WARNING) });
  await owner.api.messages.view.query(row.reference);
  expect(await (await owner.fetch(`/api/messages/${row.key}/source?folder=kept`)).text()).toBe(fatal);
  expect(deaths()).toBe(0);
});

test('such a message is delivered once', async () => {
  const owner = await Client.signedIn(site, OWNER);
  expect(await deliver(site, fatal.replace('Subject: fatal', 'Subject: delivered'))).toEqual([250]);
  const [row, ...others] = await owner.rows();
  expect([row.subject, others]).toEqual(['delivered', []]);
  expect((await owner.api.messages.view.query(row.reference)).view.warnings[0]).toContain(WARNING);
});
