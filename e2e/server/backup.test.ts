import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { mayMount, smallDisks } from '../soundness/small-disks.fixture.ts';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { Relay } from './relay.fixture.ts';
import { letter, MailTree, Site, UNPRIVILEGED } from './site.fixture.ts';

const OWNER = 'owner@example.org';
const LEE = 'lee@example.org';
const ODD_NAME = 'caf\xe9\\\nnote';

const relay = new Relay({ onAuth: (auth, _, done) => done(null, { user: auth.password }), allowInsecureAuth: true });
const site = new Site({ MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true' });
const backup = join(site.directory, 'backup');
const mounted = site.tree('lee', {
  'inbox/3': letter('Mounted'),
  'inbox/.mh_sequences': 'unseen: 3\n',
  'lists/old/7': letter('Deep'),
  '../.maildelivery': 'subject list folder A lists\n',
  '../diary': 'Not mail.',
});
let owner: Client;
let leeId: string;
let outbox;

/** Every name under a directory, with its mode, time, number of links and content. */
function contents(directory: string) {
  const line = `find . -type f -printf '%p %m %Ts %n ' -exec sha256sum {} ';' -o -type d -printf '%p %m\\n' | sort`;
  return execFileSync('sh', ['-c', line], { cwd: directory, encoding: 'latin1', env: { LC_ALL: 'C' } });
}

function emptySite() {
  const other = new Site({ MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true' });
  onTestFinished(() => other.dispose());
  return other;
}

function copyOfBackup(other: Site) {
  execFileSync('cp', ['-a', backup, other.directory]);
  return join(other.directory, 'backup');
}

beforeAll(async () => {
  fs.writeFileSync(mounted.profile, `Path: ${mounted.path('')}\nUnseen-Sequence: unseen\n`);
  mounted.write('context', `atr-mine-${mounted.path('inbox')}: 3\n`);
  fs.linkSync(mounted.path('inbox/3'), mounted.path('lists/1'));
  fs.utimesSync(mounted.path('inbox/3'), 1e9, 1e9);
  fs.symlinkSync(mounted.path('lists/old'), mounted.path('shortcut'));
  fs.symlinkSync(mounted.home, mounted.path('outside'));
  fs.writeFileSync(Buffer.from(mounted.path(`lists/${ODD_NAME}`), 'latin1'), 'Odd.');
  site.addUser(OWNER);
  site.addUser(LEE, mounted);
  fs.mkdirSync(join(site.data, 'mail/removed/Mail/inbox'), { recursive: true });
  fs.writeFileSync(join(site.data, 'mail/removed/Mail/inbox/1'), letter('Left behind'));
  await Promise.all([relay.start(), site.start()]);

  owner = await Client.signedIn(site, OWNER);
  leeId = (await (await Client.signedIn(site, LEE)).api.session.current.query()).account.id;
  await deliver(site, letter('Kept'));
  await owner.api.preferences.setRelay.mutate({
    relay: {
      host: '127.0.0.1',
      port: relay.port,
      security: 'none',
      user: 'u',
      password: 'sealed',
    },
  });
  const attachments = [await (await owner.upload('plan.txt', 'The attached plan.')).json()];
  await owner.send({ To: 'far@example.net', Subject: 'Later' }, { at: Date.now() + 86_400_000, attachments });
  outbox = await owner.api.outbox.list.query();
  expect(await site.run(['backup', backup])).toEqual({
    status: 0,
    output: expect.stringMatching(
      /^Backed up 2 accounts and \d+ files.*\n.*Mail\/outside is a link out of its tree.*\n$/,
    ),
  });
});
afterAll(() => Promise.all([site.dispose(), relay.stop()]));

test('a backup restored into an empty directory gives the same accounts, mail and outbox', async () => {
  execFileSync('sha256sum', ['--check', '--strict', '--quiet', 'SHA256SUMS'], { cwd: backup });
  expect(fs.statSync(backup).mode & 0o777).toBe(0o700);
  const other = emptySite();
  expect(await other.run(['restore', backup])).toEqual({
    status: 0,
    output: expect.stringContaining(`tree of ${LEE} is now`),
  });
  for (const home of fs.readdirSync(join(site.data, 'mail'))) {
    expect(contents(join(other.data, 'mail', home, 'Mail'))).toBe(contents(join(site.data, 'mail', home, 'Mail')));
  }

  const home = join(other.data, 'mail', leeId);
  expect(fs.readdirSync(home).sort()).toEqual(['.maildelivery', '.mh_profile', 'Mail']);
  for (const folder of ['inbox', 'lists'])
    expect(contents(join(home, 'Mail', folder))).toBe(contents(mounted.path(folder)));
  expect(fs.realpathSync(join(home, 'Mail/shortcut'))).toBe(join(home, 'Mail/lists/old'));
  expect((await other.run(['mhpath', '+inbox', 'mine'], { HOME: home })).output).toBe(`${home}/Mail/inbox/3\n`);

  const lee = await Client.signedIn(await other.start(), LEE);
  expect(await lee.rows('lists/old')).toMatchObject([{ number: 7, subject: 'Deep' }]);
  const again = Object.assign(new Client(other), { cookie: owner.cookie });
  expect(await again.api.session.current.query()).toEqual(await owner.api.session.current.query());
  expect(await again.api.outbox.list.query()).toEqual(outbox);
  await again.api.outbox.sendNow.mutate({ id: outbox[0].id });
  await expect
    .poll(() => relay.received, { timeout: 30_000 })
    .toMatchObject([{ user: 'sealed', text: expect.stringContaining(btoa('The attached plan.')) }]);
});

test('what has fallen due since the backup is not sent unasked', async () => {
  const later = { NODE_OPTIONS: '--import=data:text/javascript,Date.now=(n=>()=>n()+2e8)(Date.now)' };
  const [asking, sending] = [emptySite(), emptySite()];
  expect((await asking.run(['restore', backup], later)).output).toContain('1 message of the outbox may have gone');
  const client = await Client.signedIn(await asking.start(), OWNER);
  expect(await client.api.outbox.list.query()).toMatchObject([
    { state: 'uncertain', recipients: [{ state: 'uncertain' }] },
  ]);

  const { output } = await sending.run(['restore', backup, '--send-overdue', '--keep-mounts'], later);
  expect(output).toMatch(/^Restored .*\n$/);
  expect(sending.stored()).toContain(mounted.profile);
  expect(sending.stored()).not.toContain('uncertain');
  expect(fs.readdirSync(join(sending.data, 'mail'))).not.toContain(leeId);
});

test('nothing is overwritten, and a refusal leaves nothing', async () => {
  const other = emptySite();
  const copy = copyOfBackup(other);
  const refused = async (where: Site, args: string[], reason: string, env = {}) =>
    expect(await where.run(args, env)).toEqual({ status: 1, output: expect.stringContaining(reason) });
  await refused(site, ['backup', backup], 'is not empty');
  await refused(site, ['backup', mounted.path('backup')], 'which is to be backed up');
  await refused(other, ['backup', join(other.directory, 'new')], 'set MAILHOUSE_DATA');
  await refused(site, ['restore', backup], 'is not empty');
  await refused(other, ['restore', other.directory], 'has no backup.json');
  const { MAILHOUSE_DATABASE_URL } = site.env;
  if (MAILHOUSE_DATABASE_URL)
    await refused(other, ['restore', backup], 'database is not empty', { MAILHOUSE_DATABASE_URL });
  fs.appendFileSync(join(copy, 'database.jsonl'), '\n');
  await refused(other, ['restore', copy], 'database.jsonl is damaged');
  for (const versions of [
    { version: 2, databaseVersion: 1 },
    { version: 1, databaseVersion: 999 },
  ]) {
    fs.writeFileSync(join(copy, 'backup.json'), JSON.stringify(versions));
    await refused(other, ['restore', copy], 'newer Mailhouse');
  }
  for (const left of [other.data, mounted.path('backup')])
    expect(fs.existsSync(left) ? fs.readdirSync(left) : []).toEqual([]);
  fs.rmdirSync(mounted.path('backup'));
});

test('damaged and missing messages are named, and the rest is restored', async () => {
  const other = emptySite();
  const copy = copyOfBackup(other);
  fs.appendFileSync(join(copy, 'mail', leeId, 'Mail/lists/old/7'), 'rot');
  fs.rmSync(join(copy, 'mail/removed/Mail/inbox/1'));
  const { status, output } = await other.run(['restore', copy]);
  expect([status, output]).toEqual([
    2,
    expect.stringMatching(/with 2 problems\n.*old\/7 has changed.*\n.*inbox\/1 is missing/),
  ]);
  expect(fs.readFileSync(join(other.data, 'mail', leeId, 'Mail/inbox/3'), 'utf8')).toBe(letter('Mounted'));
});

test.runIf(mayMount)('a backup that fills its disk fails, and leaves nothing that could pass for one', async () => {
  const small = join(site.directory, 'small');
  const disks = await smallDisks(small);
  mounted.write('lists/2', letter('Large', {}, 'x'.repeat(20e6)));
  onTestFinished(() => fs.rmSync(mounted.path('lists/2')));
  const result = await site.run(['backup', small], {}, disks.launcher());
  expect(result).toEqual({ status: 1, output: expect.stringMatching(/^mailhouse: .*no space left.*\n$/) });
  expect(fs.readdirSync(disks.reach(small))).toEqual([]);
});

test('an unreadable file or a lost profile costs nobody else their backup', async () => {
  const lost = new MailTree(join(site.directory, 'kim'), {});
  site.addUser('kim@example.org', lost);
  fs.rmSync(lost.profile);
  fs.chmodSync(mounted.path('lists/old/7'), 0);
  const partial = join(site.directory, 'partial');
  const { status, output } = await site.run(['backup', partial], {}, UNPRIVILEGED);
  expect(status).toBe(2);
  for (const problem of ["lists/old/7 can't be read", 'kim@example.org: there is no profile']) {
    expect(output).toContain(problem);
    expect(fs.readFileSync(join(partial, 'backup.json'), 'utf8')).toContain(problem);
  }
  expect(fs.readdirSync(join(partial, 'mail'))).toHaveLength(3);
});

test("a path past the system's limit, a closed directory or a missing tree costs only what can't be read", async () => {
  const other = emptySite();
  const trees = ['deep', 'closed', 'gone', 'sound'].map((name) => {
    const tree = other.tree(name, { 'inbox/1': letter(name), 'private/1': letter('Private') });
    other.addUser(`${name}@example.org`, tree);
    return tree;
  });
  const [deep, closed, gone] = trees;
  // Each half can be made by its whole path. Together they are too long, as renames once made them.
  const half = Array(11).fill('d'.repeat(200)).join('/');
  for (const name of ['a', 'b']) deep.write(`${name}/${half}/1`, letter('Deep'));
  fs.renameSync(deep.path('b'), deep.path(`a/${half}/b`));
  onTestFinished(() => fs.renameSync(deep.path(`a/${half}/b`), deep.path('b')));
  fs.chmodSync(closed.path('private'), 0);
  onTestFinished(() => fs.chmodSync(closed.path('private'), 0o700));
  fs.rmSync(gone.path(''), { recursive: true });

  const copy = join(other.directory, 'backup');
  const { status, output } = await other.run(['backup', copy], {}, UNPRIVILEGED);
  expect(status).toBe(2);
  expect(output).toMatch(/deep@example.org: .*can't be read: Name too long/);
  expect(output).toMatch(/closed@example.org: .*private\/ can't be read: Permission denied/);
  expect(output).toMatch(/gone@example.org: .*Mail is missing/);
  expect(output).not.toContain('sound@');
  const sums = fs.readFileSync(join(copy, 'SHA256SUMS'), 'utf8');
  expect([/inbox\/1$/gm, /private\/1$/gm, /d\/1$/gm].map((name) => sums.match(name)?.length)).toEqual([3, 2, 1]);
  const restored = await emptySite().run(['restore', copy]);
  expect(restored).toEqual({ status: 2, output: expect.stringContaining('Restored the backup') });
});
