import * as fs from 'node:fs';
import { join } from 'node:path';
import { withLock } from '@mailhouse/store/locking/lock';
import Database from 'libsql';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { psql } from '../postgres.fixture.ts';
import { mayMount, smallDisks } from '../soundness/small-disks.fixture.ts';
import { Client } from './client.fixture.ts';
import { Relay, refusal } from './relay.fixture.ts';
import { letter, Site, UNPRIVILEGED } from './site.fixture.ts';

const OWNER = 'owner@example.org';
const relay = new Relay({
  allowInsecureAuth: true,
  onAuth: ({ password }, _, done) => (password === 'right' ? done(null, { user: 'u' }) : done(refusal(535, 'No'))),
});
const site = new Site({ MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true' });
const tree = site.tree('owner', { 'inbox/1': letter('One'), 'inbox/.mh_sequences': 'unseen: 1\n' });
const relayUrl = (password: string) => relay.url.replace('//', `//u:${password}@`);

/** Each finding has to come with its advice, on the next line. */
async function expectFindings(status: number, findings: RegExp[], env = {}) {
  const result = await site.run(['doctor'], env, UNPRIVILEGED);
  const found = result.output.match(/^(?:FAIL|warn) .*\n {6}\S.*/gm) ?? [];
  expect(found.map((each) => each.replace(/\n +/, ' | '))).toEqual(findings.map((each) => expect.stringMatching(each)));
  expect(result.status).toBe(status);
  return result.output;
}

function chmod(path: string, mode: number) {
  const before = fs.statSync(path).mode;
  onTestFinished(() => fs.chmodSync(path, before));
  fs.chmodSync(path, mode);
}

function rewrite(path: string, content: string | Buffer) {
  const before = fs.existsSync(path) && fs.readFileSync(path);
  onTestFinished(() => (before ? fs.writeFileSync(path, before) : fs.rmSync(path)));
  fs.writeFileSync(path, content);
}

function sql(statement: string) {
  if (site.env.MAILHOUSE_DATABASE_URL) return void psql(site.env.MAILHOUSE_DATABASE_URL, statement);
  const database = new Database(join(site.data, 'mailhouse.db'));
  database.exec(`${statement}; PRAGMA wal_checkpoint(TRUNCATE)`);
  database.close();
}

beforeAll(async () => {
  await relay.start();
  site.env.MAILHOUSE_SMTP_URL = relayUrl('right');
  site.addUser(OWNER, tree);
  sql('UPDATE "Account" SET "isAdmin" = true');
  const owner = await Client.signedIn(await site.start(), OWNER);
  await owner.api.preferences.setRelay.mutate({
    relay: {
      host: '127.0.0.1',
      port: relay.port,
      security: 'none',
      user: 'u',
      password: 'right',
    },
  });
  await owner.send({ To: 'far@example.net' }, { at: Date.now() + 86_400_000 });
});
afterAll(() => Promise.all([site.dispose(), relay.stop()]));

test('a sound installation passes while it is serving, and is left as it was', async () => {
  const before = fs.readdirSync(tree.home, { recursive: true });
  const output = await expectFindings(0, []);
  expect(output.match(/^ok +\w+/gm).map((line) => line.slice(6))).toEqual([
    'settings',
    'relay',
    'data',
    'database',
    'tree',
  ]);
  expect(fs.readdirSync(tree.home, { recursive: true })).toEqual(before);
  expect(relay.received).toEqual([]);
  await site.stop();
});

test('settings and the relay', async () => {
  await expectFindings(1, [/^FAIL {2}settings: MAILHOUSE_PORT must/], { MAILHOUSE_PORT: 'x' });
  const exposed = { MAILHOUSE_PROT: '1', MAILHOUSE_HOST: '0.0.0.0', MAILHOUSE_SMTP_URL: '' };
  await expectFindings(0, [/MAILHOUSE_PROT is not/, /in the clear.*TLS proxy/, /relay: there is none/], exposed);
  const wrong = { MAILHOUSE_URL: 'https://mail.example.org', MAILHOUSE_SMTP_URL: relayUrl('hunter2') };
  const output = await expectFindings(1, [/Set MAILHOUSE_TRUSTED_PROXIES/, /^FAIL {2}relay.*535.*the password/], wrong);
  expect(output).not.toContain('hunter2');

  const nowhere = {
    MAILHOUSE_SMTP_URL: site.origin.replace('http', 'smtp'),
    MAILHOUSE_DATA: join(site.directory, 'typo'),
  };
  await expectFindings(1, [/relay.*connection was refused.*is running/, /data directory.*there is no/], nowhere);
  expect(fs.existsSync(nowhere.MAILHOUSE_DATA)).toBe(false);
});

test('the data directory and the database', async () => {
  const cache = fs.mkdtempSync(join(site.directory, 'cache-'));
  chmod(cache, 0o500);
  chmod(site.data, 0o755);
  chmod(join(site.data, 'secret.key'), 0o644);
  chmod(join(site.data, 'spool'), 0o500);
  rewrite(join(site.data, 'secret.key'), 'another key'.repeat(6));
  sql(`UPDATE "Account" SET "isAdmin" = false; UPDATE "OutboxEntry" SET "dueAt" = '2020-01-01T00:00:00.000+00:00'`);
  onTestFinished(() => sql('UPDATE "Account" SET "isAdmin" = true; DELETE FROM "OutboxEntry"'));
  await expectFindings(
    1,
    [
      /can't read and write .*cache-.*spool/,
      /every user of this machine can read secret.key.*chmod 700/,
      /no account is an admin/,
      /secret.key is not the key of stored passwords/,
      /outbox has mail that was due/,
    ],
    { MAILHOUSE_CACHE: cache },
  );
});

test.runIf(process.getuid?.() === 0)('the data directory of another user', async () => {
  // The directory stays root's, as a volume may.
  const key = join(site.data, 'secret.key');
  fs.chownSync(key, 65534, 0);
  onTestFinished(() => fs.chownSync(key, 0, 0));
  const advice = /belongs to user 65534; run this as the server's user/;
  await expectFindings(1, [advice]);
  expect(() => site.addUser('kim@example.org')).toThrow(advice);
});

test.runIf(mayMount)('a disk with little room', async () => {
  const disks = await smallDisks(tree.path(''));
  const { output } = await site.run(['doctor'], {}, disks.launcher());
  expect(output).toMatch(/^warn {2}tree.*Mail has 16 MB left/m);
});

test('a database that is newer, damaged or away', async () => {
  sql(`INSERT INTO "Migration" VALUES ('next')`);
  await expectFindings(1, [/^FAIL {2}database.*run the newer release/]);
  sql(`DELETE FROM "Migration" WHERE name = 'next'`);
  const away = { MAILHOUSE_DATABASE_URL: `${site.origin.replace('http://', 'postgres://u:hunter2@')}/mail` };
  expect(await expectFindings(1, [/ECONNREFUSED.*PostgreSQL is running/], away)).not.toContain('hunter2');
  if (site.env.MAILHOUSE_DATABASE_URL) return;
  const path = join(site.data, 'mailhouse.db');
  rewrite(path, fs.readFileSync(path).fill(7, fs.statSync(path).size - 4096));
  await expectFindings(1, [/^FAIL {2}database.*(damaged|malformed).*estore a backup/]);
});

test('a tree without its profile or its directory', async () => {
  rewrite(tree.profile, 'Path: Elsewhere\n');
  await expectFindings(1, [/Elsewhere is missing.*Path entry/]);
  chmod(tree.profile, 0);
  await expectFindings(1, [/^FAIL {2}tree of owner.*Permission denied/]);
});

test('locks that are held, or of no known kind', async () => {
  await withLock(tree.path('inbox/.mh_sequences'), 'fcntl', () =>
    expectFindings(1, [/inbox\/.mh_sequences stayed locked.*fuser/]),
  );
  rewrite(tree.profile, 'Path: Mail\ndatalocking: padlock\n');
  await expectFindings(1, [/Unknown lock type.*Set "datalocking"/]);
});

test('the permissions and oddities of a tree', async () => {
  for (const folder of ['closed', 'sorted']) tree.write(`${folder}/1`, letter(folder));
  tree.write('sorted/.mailhouse-journal', '{}');
  tree.write('../.maildelivery', 'subject "unclosed\n');
  fs.mkdirSync(Buffer.from(tree.path('caf\xe9'), 'latin1'));
  fs.symlinkSync(site.data, tree.path('elsewhere'));
  fs.symlinkSync('sorted', tree.path('shortcut'));
  chmod(tree.path(''), 0o777);
  chmod(tree.path('closed'), 0);
  chmod(tree.path('inbox/1'), 0);
  chmod(tree.path('inbox'), 0o500);
  await expectFindings(1, [
    /^FAIL.*closed can't be listed/,
    /^FAIL.*inbox can't be written/,
    /^FAIL.*access to \S*inbox\/1 is denied/,
    /^FAIL.*can write in the mail directory/,
    /not UTF-8/,
    /: \S*elsewhere leads out of the tree/,
    /sorted is unfinished/,
    /.maildelivery, line 1/,
  ]);
});
