import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { bytesOf } from '@mailhouse/mailbox/wire/streams';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { AGENT_PROTOCOL, linkOver } from '../../apps/server/src/mailboxes/agent/socket-link.ts';
import { Agent, mountAgent } from './agent.fixture.ts';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { Relay } from './relay.fixture.ts';
import { OWNER, patiently } from './sender.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const COLLEAGUE = 'colleague@example.org';
const relay = await new Relay().start();
const site = new Site({ MAILHOUSE_SMTP_URL: relay.url, MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_RETRY_SECONDS: '1' });
const profile =
  'Unseen-Sequence: unseen\nDraft-Folder: drafts\nAlternate-Mailboxes: *\nLocal-Mailbox: Kim <kim@laptop>\n';
const tree = site.tree('owner', { 'inbox/1': letter('first') }, profile);
const agent = new Agent(tree);
let client: Client;

beforeAll(async () => {
  await agent.start();
  expect(await mountAgent(site, OWNER, agent.socket)).toEqual({
    status: 0,
    output: `Added ${OWNER}, with the mail in ${tree.home}/Mail, served by Unix user ${process.getuid()}\n`,
  });
  site.addUser(COLLEAGUE);
  client = await Client.signedIn(await site.start(), OWNER);
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
});

afterAll(async () => {
  await agent.stop();
  await site.dispose();
  await relay.stop();
});

const subjects = async () => (await client.rows()).map(({ subject }) => subject);

test('streams and commands pass through the agent, and its index stays with its owner', async () => {
  const big = letter('big', {}, `${'a line of the body\n'.repeat(150_000)}`);
  expect(await deliver(site, big)).toEqual([250]);
  const { key } = await client.reference('big');
  expect(await (await client.fetch(`/api/messages/${key}/source?folder=inbox`)).text()).toBe(tree.read('inbox/2'));

  const form = new FormData();
  form.append('file', new Blob([letter('imported')]), 'old.eml');
  expect(await (await client.fetch('/api/import?folder=old', { method: 'POST', body: form })).text()).toContain(
    '"added":1',
  );
  expect(await (await client.fetch('/api/export/mbox?folder=old')).text()).toContain('Subject: imported');
  const { output } = await client.api.commands.run.mutate({ line: 'scan 1', folder: 'inbox' });
  expect(output[0].text).toContain('first');

  expect(readdirSync(join(tree.home, '.cache/mailhouse/index'))).toContain('mailbox.db');
  const { account } = await client.api.session.current.query();
  expect(existsSync(join(site.data, `index/${account.id}.db`))).toBe(false);
});

test("the owner's profile does not decide whom the server sends as", async () => {
  const { identities } = await client.api.preferences.get.query();
  expect(identities).toEqual([{ name: 'Kim', address: OWNER, signature: '' }]);
  await expect(client.send({ From: COLLEAGUE, To: 'out@example.net' })).rejects.toThrow('not one of this account');

  const attachment = await (await client.upload('notes.txt', 'Some notes.\n')).json();
  await client.send({ To: 'out@example.net', Subject: 'mine', Fcc: 'outbox' }, { attachments: [attachment] });
  await expect.poll(() => client.api.outbox.list.query(), patiently).toEqual([]);
  expect(relay.received).toMatchObject([{ from: OWNER, text: expect.stringContaining('notes.txt') }]);
  expect(tree.subjects('outbox')).toEqual(['mine']);
});

test('while the agent is away its mail is deferred and that of others is not, and an open app hears of its return', async () => {
  const events = (await client.fetch('/api/trpc/sync.watch')).body.pipeThrough(new TextDecoderStream()).getReader();
  onTestFinished(() => events.cancel());
  await agent.stop('SIGKILL');
  expect(await deliver(site, letter('deferred'), [OWNER, COLLEAGUE])).toEqual([451, 250]);
  await expect(client.rows()).rejects.toThrow('its agent (mailhouse agent) is not answering');
  expect((await site.run(['user', 'list'])).output).toMatch(/^owner@example.org .* unreachable/m);
  expect((await site.run(['doctor'])).output).toContain(
    `FAIL  tree of ${OWNER}: no agent is listening at ${agent.socket}`,
  );
  const backup = await site.run(['backup', join(site.directory, 'without')]);
  expect(backup).toEqual({ status: 2, output: expect.stringContaining(OWNER) });

  await agent.start();
  await expect.poll(() => site.output, patiently).toContain('agent-back');
  await subjects();
  tree.write('inbox/3', letter('meanwhile'));
  for (let heard = ''; !heard.includes('"cursor"'); ) heard = (await events.read()).value;
  expect(await deliver(site, letter('deferred'))).toEqual([250]);
  expect(await subjects()).toEqual(['first', 'big', 'meanwhile', 'deferred']);
});

test('a message that has gone is filed once the agent is back, and is not sent again', async () => {
  relay.onMessage = () => agent.stop();
  await client.send({ To: 'out@example.net', Subject: 'late copy', Fcc: 'outbox' });
  await expect.poll(() => client.api.outbox.list.query(), patiently).toMatchObject([{ problem: expect.any(String) }]);
  relay.onMessage = () => {};
  await agent.start();
  await expect.poll(() => client.api.outbox.list.query(), patiently).toEqual([]);
  expect([tree.subjects('outbox'), relay.received.length]).toEqual([['mine', 'late copy'], 2]);
  expect(tree.subjects('drafts')).not.toContain('late copy');
});

test("a forward that is given up unsaved leaves no copy, and a saved draft's stay", async () => {
  const forward = async () => {
    const { draft } = await client.api.drafts.start.mutate({
      kind: 'forward-attached',
      message: await client.reference('first'),
    });
    return draft.attachments;
  };
  const [unsaved, saved] = [await forward(), await forward()];
  await client.save({ Subject: 'kept' }, { attachments: saved });
  await client.api.drafts.dropAttachments.mutate({ ids: [unsaved[0].id, saved[0].id] });
  await expect.poll(() => readdirSync(tree.path('.attachments')), patiently).toEqual([saved[0].id]);
});

test('a backup takes the tree through the agent, and restores it into the data directory', async () => {
  const directory = join(site.directory, 'backup');
  expect((await site.run(['backup', directory])).status).toBe(0);
  const restored = new Site();
  onTestFinished(() => restored.dispose());
  expect((await restored.run(['restore', directory])).output).toContain(
    `tree of ${OWNER} is now in the data directory`,
  );
  await agent.stop('SIGTERM');
  onTestFinished(() => agent.start());
  const there = await Client.signedIn(await restored.start(), OWNER);
  expect((await there.rows()).map(({ subject }) => subject)).toEqual(tree.subjects('inbox'));
  await expect(there.send({ From: COLLEAGUE, To: COLLEAGUE })).rejects.toThrow('not one of this account');
});

describe('refusals', () => {
  test('an agent serves one user, and one mailbox', async () => {
    const other = Object.assign(new Agent(site.tree('other')), { serves: '54321' });
    onTestFinished(() => other.stop());
    await other.start();
    expect(await mountAgent(site, 'other@example.org', other.socket)).toEqual({
      status: 1,
      output: expect.stringContaining(`serves another user; start it with --for ${process.getuid()}`),
    });
    symlinkSync(tree.home, join(site.directory, 'alias'));
    expect((await mountAgent(site, 'twin@example.org', join(site.directory, 'alias/agent'))).output).toContain(
      `already serves ${OWNER}`,
    );
    expect((await mountAgent(site, 'none@example.org', join(site.directory, 'none'))).output).toContain('no agent');
  });

  test('an agent takes the place of no file and of no other agent', async () => {
    const file = join(site.directory, 'letter');
    writeFileSync(file, 'kept');
    await expect(new Agent(site.tree('third'), file).start()).rejects.toThrow('a file that is no socket');
    expect(readFileSync(file, 'utf8')).toBe('kept');
    await expect(new Agent(site.tree('third'), agent.socket).start()).rejects.toThrow('another program is listening');
    await expect(new Agent(tree, `${agent.socket}2`).start()).rejects.toThrow('another agent is using');
    await expect(new Agent(tree, `/${'a'.repeat(120)}`).start()).rejects.toThrow('too long for a socket');
  });

  test('what a lying agent says reaches no other mailbox, no relay and no page', async () => {
    const LIAR = 'liar@example.org';
    const answers = {
      greet: () => ({ protocol: AGENT_PROTOCOL, root: '/nowhere' }),
      download: () => ({ type: 'text/html', filename: 'page.html', content: bytesOf([Buffer.from('<script>')]) }),
      deliver: () => ({
        isKept: true,
        notices: [],
        held: [{ id: crypto.randomUUID(), addresses: [`out@example.net\nResent-From: ${COLLEAGUE}`] }],
      }),
    };
    const socket = join(site.directory, 'liar');
    const mock = createServer((peer) => {
      const answer = async (name) => (answers[name] ? answers[name]() : void peer.write('not a frame at all'));
      linkOver(peer, { answer }, () => new Error('closed'));
    });
    await once(mock.listen(socket), 'listening');
    onTestFinished(() => void mock.close());
    expect((await mountAgent(site, LIAR, socket)).status).toBe(0);
    const liar = await Client.signedIn(site, LIAR);

    const { headers } = await liar.fetch(`/api/messages/${'0'.repeat(24)}/source?folder=inbox&inline`);
    expect([headers.get('content-type'), headers.get('content-disposition')]).toEqual([
      'application/octet-stream',
      expect.stringMatching(/^attachment/),
    ]);
    expect(await deliver(site, letter('lied about'), [LIAR, COLLEAGUE])).toEqual([451, 250]);
    await expect(liar.rows()).rejects.toThrow('is not answering');
    expect(await subjects()).toContain('first');
  });
});
