import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { Relay, refusal } from './relay.fixture.ts';
import { patiently, sender, sharedSender } from './sender.fixture.ts';
import { letter } from './site.fixture.ts';

const NOTE = { To: 'kim@example.net', Fcc: '+outbox', Subject: 'Note' };
const field = (name: string, text: string) => new RegExp(`^${name}: .*`, 'mi').exec(text)?.[0];
const account = sharedSender();

test('a repeated request, and a second one for the same draft, send once', async () => {
  const { client, relay, tree, queue, owner } = await account();
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 2 });
  const request = { id: randomUUID(), draft: await client.save(NOTE) };
  const requests = [request, request, { ...request, id: randomUUID() }];
  const entries = await Promise.all(requests.map((each) => client.api.outbox.add.mutate(each)));
  expect(new Set(entries.map(({ id }) => id)).size).toBe(1);
  await queue().toEqual([]);
  expect(await client.api.outbox.add.mutate({ ...request, id: entries[0].id })).toMatchObject({ state: 'sent' });
  expect(relay.received).toMatchObject([{ from: owner, to: ['kim@example.net'] }]);
  expect([tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([['Note'], []]);
});

test('a scheduled message survives a restart, and a cancelled or edited one stays a draft', async () => {
  const { client, relay, site, tree, queue } = await sender();
  const at = Date.now() + 1e9;
  const entries = [];
  for (const Subject of ['Kept', 'Cancelled', 'Edited']) entries.push(await client.send({ ...NOTE, Subject }, { at }));
  const [kept, cancelled, edited] = entries;
  await client.api.outbox.cancel.mutate(cancelled);
  tree.write('drafts/3', `Cc: lee@example.net\n${tree.read('drafts/3')}`);
  await site.stop();
  await site.start();

  await queue().toMatchObject([{ dueAt: at }, { dueAt: at }]);
  for (const entry of [kept, cancelled, edited]) await client.api.outbox.sendNow.mutate(entry);
  await queue().toMatchObject([{ subject: 'Edited', state: 'failed', problem: expect.stringMatching(/was changed/) }]);
  expect(relay.received.map(({ text }) => field('Subject', text)?.trim())).toEqual(['Subject: Kept']);
  expect(tree.subjects('drafts')).toEqual(['Cancelled', 'Edited']);
});

test('a 4xx is tried again for that recipient alone, with the same Message-ID and Date', async () => {
  const tries = [];
  const onRcptTo = ({ address }, _, done) =>
    done(address.startsWith('busy@') && tries.push(Date.now()) < 3 ? refusal(451, 'Greylisted') : null);
  const { client, relay, tree, queue } = await sender({ relayOptions: { onRcptTo } });
  await client.send({ ...NOTE, Cc: 'busy@example.net' });
  await queue().toMatchObject([
    {
      state: 'waiting',
      recipients: [{ state: 'sent' }, { state: 'waiting', reply: expect.stringMatching(/451 Greylisted/) }],
    },
  ]);
  await queue().toEqual([]);

  expect(relay.received.map(({ to }) => to)).toEqual([['kim@example.net'], ['busy@example.net']]);
  const [first, second] = relay.received.map(({ text }) => [field('Message-ID', text), field('Date', text)]);
  expect(first).not.toContain(undefined);
  expect(second).toEqual(first);
  expect(tries[2] - tries[1]).toBeGreaterThanOrEqual(2000);
  expect([tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([['Note'], []]);
});

test('a 5xx for one recipient of several is shown, the others get it, and the draft is kept', async () => {
  const { client, relay, tree, queue } = await account();
  const entry = await client.send({ ...NOTE, To: 'kim@example.net, unknown@example.net' });
  const refused = { address: 'unknown@example.net', state: 'failed', reply: expect.stringMatching(/550 No such user/) };
  await queue().toMatchObject([{ state: 'failed', recipients: [{ state: 'sent' }, refused] }]);
  await client.api.outbox.sendNow.mutate(entry);
  await queue().toMatchObject([{ state: 'failed' }]);
  expect(relay.received).toMatchObject([{ to: ['kim@example.net'] }]);
  expect([tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([['Note'], ['Note']]);
});

test('a draft that is sent again after a partial failure spares those who have its text', async () => {
  const { client, relay, tree, queue } = await account();
  const To = 'kim@example.net, unknown@example.net';
  const failed = () => queue().toMatchObject([{ state: 'failed' }]);
  const { draft } = await client.send({ ...NOTE, To });
  await failed();
  const again = await client.api.outbox.add.mutate({ id: randomUUID(), draft, at: Date.now() + 1e9 });
  expect(await client.api.outbox.cancel.mutate(again)).toMatchObject({ state: 'failed' });
  await client.api.outbox.add.mutate({ id: randomUUID(), draft });
  await failed();
  expect(tree.subjects('outbox')).toEqual(['Note']);
  await client.send({ ...NOTE, To: 'Kim@example.net, lee@example.net' }, { replaces: draft });
  await queue().toEqual([]);
  expect(relay.received.map(({ to }) => to)).toEqual([['kim@example.net'], ['lee@example.net']]);
  expect(tree.subjects('drafts')).toEqual([]);

  const second = await client.send({ ...NOTE, To });
  await failed();
  await client.send(NOTE);
  await failed();
  await client.send(NOTE, { replaces: second.draft, body: 'Other words.\n' });
  await failed();
  expect(relay.received.slice(2).map(({ to }) => to)).toEqual(Array(3).fill(['kim@example.net']));
});

test('a scheduled draft that is sent again goes at the new time, once', async () => {
  const { client, relay, queue } = await account();
  const at = Date.now() + 1e9;
  const { draft } = await client.send(NOTE, { at });
  await client.api.outbox.add.mutate({ id: randomUUID(), draft, at: at + 1000 });
  await queue().toMatchObject([{ dueAt: at + 1000 }]);
  await client.api.outbox.add.mutate({ id: randomUUID(), draft });
  await queue().toEqual([]);
  expect(relay.received).toHaveLength(1);
});

test('a draft whose broken header would put its Bcc field in the text is not opened', async () => {
  const text = 'Subject: Note\nTo: kim@example.net,\nlee@example.net\nBcc: blind@example.net\n--------\nHello.\n';
  const { client } = await account({ files: { 'drafts/1': text } });
  const opened = client.api.drafts.open.query(await client.reference('Note', 'drafts'));
  await expect(opened).rejects.toThrow(/broken header/);
});

test('a relay that is down is tried again', async () => {
  const { client, relay, queue } = await sender();
  await relay.stop();
  await client.send(NOTE);
  await queue().toMatchObject([{ state: 'waiting', recipients: [{ reply: expect.stringMatching(/refused/i) }] }]);
  const back = await Object.assign(new Relay(), { port: relay.port }).start();
  onTestFinished(() => back.stop());
  await queue().toEqual([]);
  expect(back.received).toHaveLength(1);
});

test('a connection that drops after the message is uncertain, and goes again only when asked', async () => {
  const { client, relay, tree, queue } = await account();
  relay.onMessage = () => {
    relay.onMessage = () => {};
    for (const connection of relay.server.connections) connection._socket.destroy();
  };
  const entry = await client.send(NOTE);
  await queue().toMatchObject([{ state: 'uncertain', attempts: 1 }]);
  expect([tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([[], ['Note']]);
  await client.api.outbox.sendNow.mutate(entry);
  await queue().toEqual([]);
  expect(relay.received).toHaveLength(2);
});

test('a server that is killed before it hears the relay leaves the decision to the user', async () => {
  const { client, relay, site, tree, queue } = await sender({ files: { 'inbox/1': letter('Question') } });
  relay.onMessage = () => site.stop('SIGKILL');
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 1 });
  const entry = await client.send(NOTE, { origin: { kind: 'reply', message: await client.reference('Question') } });
  await expect.poll(() => relay.received, patiently).toHaveLength(1);
  await site.start();
  await queue().toMatchObject([{ state: 'uncertain', recipients: [{ reply: expect.stringMatching(/stopped/) }] }]);

  await client.api.outbox.confirm.mutate(entry);
  await queue().toEqual([]);
  expect(relay.received).toHaveLength(1);
  expect([tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([['Note'], []]);
  expect(tree.read('inbox/1')).toMatch(/^Replied: /);
});
