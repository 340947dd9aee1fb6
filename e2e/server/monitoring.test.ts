import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { confirmedClient, tokenClient } from './people.fixture.ts';
import { Relay, refusal } from './relay.fixture.ts';
import { procedures } from './router-walk.fixture.ts';
import { letter, PASSWORD, Site } from './site.fixture.ts';

const OWNER = 'owner@example.org';
const WORD = 'xanadu';
const METRICS_TOKEN = 'a-token-for-the-metrics';

const relay = new Relay({ onAuth: (_, __, done) => done(null, { user: 'relay' }), allowInsecureAuth: true });
const site = new Site({
  MAILHOUSE_LOG_LEVEL: 'debug',
  MAILHOUSE_LMTP_PORT: '0',
  MAILHOUSE_METRICS_TOKEN: METRICS_TOKEN,
  MAILHOUSE_SMTP_ULR: `smtp://${WORD}`,
});
const tree = site.tree('owner', { [`${WORD}/1`]: letter(WORD) });
let owner: Client;

const lines = () => site.output.match(/^\{.*\}$/gm).map((line) => JSON.parse(line));
const logged = (fields) => expect.poll(lines, { timeout: 15_000 }).toContainEqual(expect.objectContaining(fields));
const scrape = (token = METRICS_TOKEN) => tokenClient(site, token).fetch('/metrics');

beforeAll(async () => {
  site.env.MAILHOUSE_SMTP_URL = (await relay.start()).url.replace('//', `//relay:${WORD}@`);
  site.addUser(OWNER, tree);
  owner = await confirmedClient(await site.start(), OWNER);
});
afterAll(() => Promise.all([site.dispose(), relay.stop()]));

test('the log tells what happened, with no mail, address, search word or secret in it', async () => {
  const { id: account } = (await owner.api.session.current.query()).account;
  const { token } = await owner.api.account.createToken.mutate({ name: WORD, access: 'read' });
  const { key } = await owner.reference(WORD, WORD);
  const input = encodeURIComponent(JSON.stringify({ window: { folder: WORD, offset: 0, count: 5 } }));
  for (const path of [
    `/api/trpc/sync.pull?input=${input}`,
    `/api/trpc/sync.pull?input={${WORD}`,
    `/api/trpc/${WORD}`,
    `/api/messages/${key}/source?folder=${WORD}`,
    `/link?token=${token}&search=${WORD}`,
    `/${WORD}/%zz`,
    `/${token}`,
  ]) {
    await (await tokenClient(site, token).fetch(path, { headers: { referer: `${site.origin}/?q=${WORD}` } })).text();
  }
  await owner.api.commands.run.mutate({ line: `pick -search ${WORD}`, folder: WORD });
  const known = Object.fromEntries(['folder', 'query', 'text', 'name', 'token'].map((field) => [field, [WORD]]));
  for (const door of procedures.filter(({ isChange }) => !isChange)) await door.knock(owner, known);
  await new Client(site).api.session.signIn.mutate({ address: `${WORD}@example.org`, password: WORD }).catch(() => {});

  relay.onMessage = () => Promise.reject(refusal(554, `No ${WORD} here`));
  await owner.send({ To: `${WORD}@example.net`, Subject: WORD }, { at: Date.now(), body: WORD });
  await logged({ level: 'info', event: 'send-attempted', account, state: 'failed', recipients: 1 });
  expect(await deliver(site, letter(WORD), [OWNER], `${WORD}@example.net`)).toEqual([250]);
  await logged({ event: 'received', account });

  // The message of this fault quotes the profile's path and line.
  renameSync(tree.profile, `${tree.profile}.kept`);
  writeFileSync(tree.profile, `Path: Mail\n${WORD}\n`);
  expect(await deliver(site, letter(WORD))).toEqual([451]);
  rmSync(tree.profile);
  renameSync(`${tree.profile}.kept`, tree.profile);
  await logged({ level: 'error', event: 'fault', account, fault: expect.objectContaining({ code: 'invalid' }) });

  await logged({ event: 'request', route: 'sync.pull', status: 200, source: '127.0.0.1' });
  await logged({ route: '/api/messages/:key/source', status: 200 });
  await logged({ level: 'warn', event: 'unknown-setting', variable: 'MAILHOUSE_SMTP_ULR' });
  expect(site.output.replace(/^\{.*\}\n/gm, '')).toMatch(/^Mailhouse is serving .*\n$/);
  const told = site.output + (await (await scrape()).text());
  for (const hidden of [WORD, OWNER, PASSWORD, METRICS_TOKEN, token, key, owner.cookie.split('=')[1]]) {
    expect(told).not.toContain(hidden);
  }
});

test('metrics need their own token', async () => {
  for (const answer of [await scrape('wrong'), await owner.fetch('/metrics')]) expect(answer.status).toBe(401);
  const answer = await scrape();
  expect(answer.headers.get('content-type')).toMatch(/^text\/plain; version=0.0.4/);
  expect((await answer.text()).split('\n')).toEqual(
    expect.arrayContaining([
      'mailhouse_accounts{state="enabled"} 1',
      'mailhouse_outbox_messages{state="failed"} 1',
      'mailhouse_events_total{event="received"} 1',
      'mailhouse_request_duration_seconds_count{route="commands.run",status="200"} 1',
      expect.stringMatching(/^mailhouse_data_free_bytes \d+$/),
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
});

test('/healthz fails while the data directory is away, and without a token there are no metrics', async () => {
  await site.stop();
  site.env.MAILHOUSE_METRICS_TOKEN = '';
  await site.start();
  expect((await scrape('')).status).toBe(404);
  renameSync(site.data, `${site.data}.away`);
  const answer = await owner.fetch('/healthz');
  expect([answer.status, await answer.json()]).toEqual([503, { status: 'unavailable' }]);
  renameSync(`${site.data}.away`, site.data);
  expect((await owner.fetch('/healthz')).status).toBe(200);
});
