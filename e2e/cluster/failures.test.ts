import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { newDatabase, Postgres } from '../postgres.fixture.ts';
import { deliver, Lmtp } from '../server/lmtp.fixture.ts';
import { user } from '../server/people.fixture.ts';
import { OWNER, patiently } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { holdAnswer, startPair, subjectsAt, watch } from './pair.fixture.ts';

const note = (Subject: string) => ({ To: 'kim@example.net', Fcc: '+outbox', Subject });
/** Longer than the lease that a site has. */
const LEASE_OVER_MS = 4500;

async function pairFor(files = {}, env = {}) {
  const pair = await startPair(files, env);
  onTestFinished(pair.dispose);
  return pair;
}

test("a slow server keeps its jobs, and a killed one's are taken over", async () => {
  const { relay, tree, first, second, one, two } = await pairFor({ 'inbox/1': letter('Asleep') });
  const queue = () => expect.poll(() => two.api.outbox.list.query(), patiently);
  writeFileSync(join(tree.home, '.maildelivery'), 'subject on qpipe A "rcvdist far@example.com"\n');
  const spool = join(first.directory, 'maildrop');
  writeFileSync(spool, '');
  await second.stop();
  await user(first, 'spool', OWNER, spool);

  const sending = holdAnswer(relay);
  const slow = await one.send(note('Slow'));
  await sending.reached;
  const passing = holdAnswer(relay);
  await deliver(first, letter('On'));
  await passing.reached;
  await one.send(note('Next'));
  await second.start();
  await setTimeout(LEASE_OVER_MS);
  await queue().toMatchObject([{ state: 'sending' }, { state: 'waiting' }]);
  expect(relay.received).toEqual([]);

  const messages = [await one.reference('Asleep')];
  await one.apply({ type: 'refile', messages, to: 'snoozed', wakeAt: Date.now() + 2000 });
  await first.stop('SIGKILL');
  writeFileSync(spool, `From kim@example.org Mon Feb  3 04:05:06 2020\n${letter('Fetched')}\n`);
  await queue().toMatchObject([{ id: slow.id, state: 'uncertain' }]);
  await expect.poll(() => subjectsAt(relay).sort(), patiently).toEqual(['Next', 'On']);
  await expect.poll(() => tree.subjects('inbox').sort(), patiently).toEqual(['Asleep', 'Fetched']);
  await expect.poll(() => readFileSync(spool, 'utf8'), patiently).toBe('');
});

test('while the database is away requests say so, and afterwards everything carries on', async () => {
  const postgres = await new Postgres().start();
  onTestFinished(() => postgres.dispose());
  const env = { MAILHOUSE_DATABASE_URL: newDatabase(postgres.url) };
  const { relay, tree, first, second, one, two } = await pairFor({ 'inbox/1': letter('Old') }, env);
  const flag = { id: 'flag-once', type: 'mark', messages: [await one.reference('Old')], add: ['flagged'], remove: [] };
  const { reached, answer } = holdAnswer(relay);
  await one.send(note('Under way'));
  await one.send(note('Waiting'));
  await reached;

  await postgres.stop();
  answer();
  const message = expect.stringMatching(/can't reach its database. Nothing is lost/);
  for (const client of [one, two]) {
    await expect(client.apply(flag)).rejects.toMatchObject({ message, data: { httpStatus: 503 } });
    expect((await client.fetch('/healthz')).status).toBe(503);
  }
  const lmtp = await Lmtp.open(first);
  await lmtp.say('MAIL FROM:<sender@example.net>');
  expect(await lmtp.say(`RCPT TO:<${OWNER}>`)).toMatch(/^451 /);
  lmtp.socket.end();
  await expect(first.peer().start()).rejects.toThrow(/can't open postgres:\/\/127.0.0.1.*ECONNREFUSED/);
  await setTimeout(LEASE_OVER_MS);

  await postgres.start();
  await expect.poll(() => two.api.outbox.list.query(), patiently).toEqual([]);
  const sent = ['Under way', 'Waiting'];
  expect([subjectsAt(relay), tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([sent, sent, []]);
  expect(await two.apply(flag)).toBeUndefined();
  expect(tree.read('inbox/.mh_sequences')).toContain('flagged: 1');
  for (const site of [first, second])
    await expect.poll(() => site.output, patiently).toMatch(/database-lost.*database-back/s);

  const watching = await watch(two);
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(0);
  const wakes = watching.wakes();
  expect(await deliver(first, letter('New'))).toEqual([250]);
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(wakes);
  expect(tree.subjects('inbox')).toEqual(['Old', 'New']);
});

test('a server that stood still past its lease sends nothing twice, and settles the doubt that it left', async () => {
  const { relay, tree, first, second, one, two } = await pairFor();
  const queue = () => expect.poll(() => two.api.outbox.list.query(), patiently);
  await second.stop();
  const { reached, answer } = holdAnswer(relay);
  await one.send(note('Frozen'));
  await reached;
  first.signal('SIGSTOP');
  answer();
  await second.start();
  await queue().toMatchObject([{ state: 'uncertain' }]);
  first.signal('SIGCONT');
  await queue().toEqual([]);
  expect([subjectsAt(relay), tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([['Frozen'], ['Frozen'], []]);
});
