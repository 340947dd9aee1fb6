import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { letter, MailTree, Site } from './site.fixture.ts';

const OWNER = 'owner@example.org';
const QUOTA = 5e6;
const DAY_MS = 86_400_000;
const FULL = /no room for this within its quota of 5 MB/;
const patiently = { timeout: 30_000 };

const site = new Site({ MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_QUOTA_MB: '5' });
let owner: Client;
let home: string;

const path = (name = '') => join(home, 'Mail', name);
const names = (folder: string) => (fs.existsSync(path(folder)) ? fs.readdirSync(path(folder)) : []);
const count = (folder: string) => names(folder).filter((name) => /^\d+$/.test(name)).length;
const text = (bytes: number) => `${'x'.repeat(99)}\n`.repeat(bytes / 100);
const upTo = (length: number) => Array.from({ length }, (_, at) => at);
const used = async () => (await owner.api.account.usage.query()).storage.used;
const onDisk = () => Number.parseInt(execFileSync('du', ['-s', '-B1', home], { encoding: 'utf8' }), 10);
const run = async (line: string, answers = {}) =>
  (await owner.api.commands.run.mutate({ line, folder: 'inbox', answers })).output.map((piece) => piece.text).join('');
const attach = async (bytes = 10) => (await owner.upload('a.bin', Buffer.alloc(bytes))).json();
const rules = (...lines: string[]) => fs.writeFileSync(join(home, '.maildelivery'), `${lines.join('\n')}\n`);

/** Leaves about `room` bytes. */
async function fill(room = 0) {
  fs.writeFileSync(path('outbox/1'), letter('Ballast', {}, text(QUOTA - (await used()) - room)));
}

async function importing(files: Record<string, string>) {
  const body = new FormData();
  for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
  return (await owner.fetch('/api/import?folder=inbox', { method: 'POST', body })).text();
}

beforeAll(async () => {
  site.addUser(OWNER);
  owner = await Client.signedIn(await site.start(), OWNER);
  home = join(site.data, 'mail', fs.readdirSync(join(site.data, 'mail'))[0]);
});
afterEach(async () => {
  const taken = onDisk();
  fs.rmSync(join(home, '.maildelivery'), { force: true });
  for (const name of names('')) fs.rmSync(path(name), { recursive: true });
  for (const name of ['inbox', 'drafts', 'outbox', 'trash']) fs.mkdirSync(path(name));
  expect(taken).toBeLessThanOrEqual(QUOTA + 1e6);
  expect(await used()).toBeLessThan(50_000);
});
afterAll(() => site.dispose());

test.each(['Mail/archive', 'Mail/inbox/archive', 'Mail/.hidden/deep/archive'])(
  'an archive counts: %s',
  async (file) => {
    fs.mkdirSync(path('.hidden/deep'), { recursive: true });
    rules(`* - file A ${file}`);
    const replies: number[] = [];
    for (const at of upTo(4)) replies.push(...(await deliver(site, letter(`Large ${at}`, {}, text(2e6)))));
    expect(replies).toEqual([250, 250, 452, 452]);
    expect(onDisk()).toBeLessThan(QUOTA);
  },
);

test('a message whose copies do not all fit is filed nowhere, and one that is discarded needs no room', async () => {
  rules('subject junk destroy A -', ...upTo(100).map((at) => `default - folder R copies/f${at}`));
  expect(await deliver(site, letter('Large', {}, text(1e6)))).toEqual([452]);
  expect([count('inbox'), names('copies')]).toEqual([0, []]);
  expect(await deliver(site, letter('Small'))).toEqual([250]);
  expect([count('inbox'), count('copies/f99')]).toEqual([1, 1]);
  await fill();
  expect(await deliver(site, letter('Junk', {}, text(1e6)))).toEqual([250]);
});

test('what is held for redistribution needs room', async () => {
  rules(...upTo(6).map((at) => `* - qpipe R "rcvdist far${at}@example.net"`));
  expect(await deliver(site, letter('Large', {}, text(1e6)))).toEqual([452]);
});

test('uploads and deliveries at the same time share no room', async () => {
  const uploads = await Promise.all(upTo(10).map(() => owner.upload('a.bin', Buffer.alloc(3e6))));
  expect(uploads.map(({ status }) => status).sort()).toEqual([200, ...Array(9).fill(413)]);
  // These don't say how long they are.
  const streamed = upTo(5).map(() => owner.upload('b.bin', new Blob([Buffer.alloc(900_000)]).stream()));
  const delivered = upTo(5).map((at) => deliver(site, letter(`Large ${at}`, {}, text(900_000))));
  await Promise.all([...streamed, ...delivered]);
  expect(onDisk()).toBeLessThan(QUOTA);
  expect(names('.attachments').length + count('inbox')).toBeLessThanOrEqual(3);
});

test('large drafts stop at the quota, and a short message can still be written, sent, read and deleted', async () => {
  const saves = await Promise.allSettled(upTo(4).map((at) => owner.save({ Subject: `${at}` }, { body: text(2e6) })));
  expect(saves.map((each) => each.reason?.message ?? 'saved').sort()).toEqual([
    expect.stringMatching(FULL),
    expect.stringMatching(FULL),
    'saved',
    'saved',
  ]);
  const replaces = saves.find((each) => each.value).value;
  await fill();
  const large = await owner.save({ To: OWNER, Fcc: 'outbox' }, { body: text(2e6), replaces });
  await expect(owner.api.outbox.add.mutate({ id: 'too-large', draft: large })).rejects.toThrow(
    /without keeping a copy/,
  );

  site.addUser('admin@example.org', new MailTree(join(site.directory, 'admin'), {}));
  await owner.send({ To: 'admin@example.org', Subject: 'More room, please', Fcc: 'sent' });
  await expect.poll(() => [count('sent'), count('drafts')], patiently).toEqual([1, 2]);
  let notes = 0;
  const writeMany = async () => {
    for (;;) await owner.save({ Subject: `Note ${notes++}` }, { body: text(90_000) });
  };
  await expect(writeMany()).rejects.toThrow(FULL);
  expect(notes).toBeGreaterThan(9);

  fs.rmdirSync(path('trash'));
  const messages = [await owner.reference('Ballast', 'outbox')];
  expect(await owner.apply({ type: 'mark', messages, add: ['flagged'], remove: ['unseen'] })).toBeUndefined();
  expect(await owner.apply({ type: 'refile', messages, to: 'trash' })).toBeUndefined();
  expect(await owner.apply({ type: 'remove', messages: [await owner.reference('Ballast', 'trash')] })).toBeUndefined();
});

test('someone whose quota is set far below their mail can still write', async () => {
  await fill();
  expect((await site.run(['user', 'set', OWNER, '--quota', '1'])).status).toBe(0);
  await expect(owner.save({ Subject: 'Help' })).resolves.toBeDefined();
  await expect(owner.save({ Subject: 'Long' }, { body: text(200_000) })).rejects.toThrow(/quota of 1 MB/);
  await site.run(['user', 'set', OWNER, '--quota', 'default']);
});

test('forwarding, joining and linking need room for their copies', async () => {
  const piece = (number: number, body: string) =>
    letter(`Piece ${number}`, { 'Content-Type': `message/partial; id=p; number=${number}; total=2` }, body);
  fs.writeFileSync(path('inbox/1'), piece(1, letter('Whole', {}, text(1e6))));
  fs.writeFileSync(path('inbox/2'), piece(2, text(1e6)));
  await fill(500_000);
  const message = await owner.reference('Piece 1');
  await expect(owner.api.drafts.start.mutate({ kind: 'forward-attached', message })).rejects.toThrow(FULL);
  await expect(owner.api.messages.join.mutate(message)).rejects.toThrow(FULL);
  expect(await owner.apply({ type: 'refile', link: true, to: 'drafts', messages: [message] })).toMatch(FULL);
  expect([names('.attachments'), count('inbox'), count('drafts')]).toEqual([[], 2, 0]);
});

test('an import needs room for its upload too, and tiny messages cost what they take', async () => {
  expect(await importing({ 'large.eml': letter('Large', {}, text(6e6)) })).toMatch(FULL);
  expect(await importing({ 'half.eml': letter('Half', {}, text(3e6)) })).toMatch(FULL);
  await fill(500_000);
  expect(await importing(Object.fromEntries(upTo(200).map((at) => [`d${at}/empty`, ''])))).toMatch(FULL);
  const mbox = upTo(300).map((at) => `From a Mon Feb  3 04:05:06 2020\nSubject: ${at}\n\n.\n\n`);
  expect(await importing({ tiny: mbox.join('') })).toMatch(FULL);
  expect(count('inbox')).toBeGreaterThan(100);
  expect(onDisk()).toBeLessThan(QUOTA);
});

test("folders, sequences, the user's files and the command bar stop at their own allowance", async () => {
  for (const at of upTo(80)) fs.writeFileSync(path(`inbox/${at + 1}`), letter(`Note ${at}`));
  await fill();
  expect(await run(`anno all -component Note -text ${'x'.repeat(4000)}`)).toMatch(FULL);
  expect(await run('refile all -link +drafts')).toMatch(FULL);
  expect(await run('refile all +drafts +trash')).toMatch(FULL);
  let made = 0;
  while (made < 100 && !(await owner.apply({ type: 'make-folder', folder: `f${made}` }))) made++;
  expect(made).toBeGreaterThan(20);
  expect(onDisk()).toBeLessThan(QUOTA + 250_000);

  expect(await run('folder +new -create')).toMatch(FULL);
  const sequences = upTo(32).map((at) => `s${at}`);
  expect(await run(`mark all -sequence ${sequences.join(' -sequence ')}`)).toMatch(FULL);
  const messages = (await owner.rows()).map(({ reference }) => reference);
  expect(await owner.apply({ type: 'mark', messages, add: sequences, remove: [] })).toMatch(FULL);
  expect(await owner.apply({ type: 'refile', messages, to: 'new' })).toMatch(FULL);
  expect(await owner.apply({ type: 'rename-folder', folder: 'f0', to: 'a/b/c' })).toMatch(FULL);
  const form = { name: 'components', text: `To:\n--------\n${text(20_000)}`, was: null };
  await expect(owner.api.forms.save.mutate(form)).rejects.toThrow(FULL);
  const contact = {
    name: 'all',
    addresses: upTo(450)
      .map((at) => `person${at}@example.net`)
      .join(', '),
  };
  await expect(owner.api.aliases.set.mutate({ contact, was: null })).rejects.toThrow(FULL);
  expect(await run('refile 1 +trash')).toBe('');
});

test('deleting for good, over and over, gives the room back on the disk', async () => {
  for (const at of upTo(4)) {
    expect(await deliver(site, letter(`Large ${at}`, {}, text(4e6)))).toEqual([250]);
    // With a message before it, each gets a number of its own.
    fs.writeFileSync(path(`trash/${10 * at + 1}`), letter(`Small ${at}`));
    fs.writeFileSync(path(`inbox/${10 * at + 5}`), letter(`Stays ${at}`));
    await owner.apply({ type: 'refile', to: 'trash', messages: [await owner.reference(`Large ${at}`)] });
    await owner.apply({ type: 'remove', messages: [await owner.reference(`Large ${at}`, 'trash')] });
    expect(onDisk()).toBeLessThan(100_000);
  }
});

test('attachments go with the last draft that has them, and not before', async () => {
  const [own, shared, unsaved] = [await attach(), await attach(), await attach()];
  await owner.save({ Subject: 'First' }, { attachments: [own, shared] });
  await owner.save({ Subject: 'Second' }, { attachments: [shared] });
  const discard = async (subject: string) =>
    owner.apply({ type: 'refile', to: 'trash', messages: [await owner.reference(subject, 'drafts')] });
  const remove = async (subject: string) =>
    owner.apply({ type: 'remove', messages: [await owner.reference(subject, 'trash')] });
  await discard('First');
  await discard('Second');
  expect(names('.attachments')).toHaveLength(3);
  await remove('First');
  expect(names('.attachments').sort()).toEqual([shared.id, unsaved.id].sort());
  await remove('Second');
  expect(names('.attachments')).toEqual([unsaved.id]);
});

test('the attachments of a draft that the command bar removes for good give up their room', async () => {
  await owner.save({ Subject: 'Large' }, { attachments: [await attach(3e6)] });
  await run('rmm +drafts all -unlink', { 'Remove the messages for good, with no backup?': true });
  expect(await deliver(site, letter('Large', {}, text(3e6)))).toEqual([250]);
  expect(names('.attachments')).toEqual([]);
});

test('orphans go when they are old, and sooner when their room is needed', async () => {
  const [filed, old, detached, fresh] = [await attach(), await attach(), await attach(3e6), await attach()];
  await owner.save({ Subject: 'Filed' }, { attachments: [filed] });
  await owner.apply({ type: 'refile', to: 'ideas', messages: [await owner.reference('Filed', 'drafts')] });
  await owner.save({ Subject: 'Bare' }, { replaces: await owner.save({}, { attachments: [detached] }) });
  const longAgo = new Date(Date.now() - 31 * DAY_MS);
  for (const { id } of [filed, old]) fs.utimesSync(path(`.attachments/${id}`), longAgo, longAgo);
  // This has the mailbox opened again.
  fs.appendFileSync(join(home, '.mh_profile'), 'Signature: Owner\n');
  await owner.rows();
  await expect.poll(() => names('.attachments').sort(), patiently).toEqual([filed.id, detached.id, fresh.id].sort());
  expect(await deliver(site, letter('Large', {}, text(3e6)))).toEqual([250]);
  expect(names('.attachments').sort()).toEqual([filed.id, fresh.id].sort());
});

test('exports and backups leave out what was removed or abandoned, unless the tree is mounted', async () => {
  const mounted = site.tree('lee', { 'inbox/,1': letter('Theirs') });
  site.addUser('lee@example.org', mounted);
  const [kept, orphan] = [await attach(), await attach()];
  await owner.save({ Subject: 'Filed' }, { attachments: [kept] });
  await owner.apply({ type: 'refile', to: 'ideas', messages: [await owner.reference('Filed', 'drafts')] });
  for (const name of ['inbox/,2', 'inbox/.mailhouse-tmp-3']) fs.writeFileSync(path(name), letter('Removed'));

  const listed = async (client: Client) => {
    const input = Buffer.from(await (await client.fetch('/api/export/tar')).arrayBuffer());
    return execFileSync('tar', ['-t'], { input, encoding: 'utf8' });
  };
  const backup = join(site.directory, 'backup');
  expect((await site.run(['backup', backup])).status).toBe(0);
  const backedUp = fs.readdirSync(backup, { recursive: true }).join('\n');
  for (const listing of [await listed(owner), backedUp]) {
    expect(listing).toContain(`.attachments/${kept.id}/a.bin`);
    expect(listing).not.toMatch(new RegExp(`${orphan.id}|,2|-tmp-`));
  }
  const theirs = await listed(await Client.signedIn(site, 'lee@example.org'));
  for (const listing of [theirs, backedUp]) expect(listing).toContain('inbox/,1');
});
