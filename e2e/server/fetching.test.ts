import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cuttingProxy, Dovecot, dovecotProgram, PASSWORD } from '../dovecot.fixture.ts';
import { sharedCluster } from '../postgres.fixture.ts';
import { Client } from './client.fixture.ts';
import { OWNER, patiently, sender } from './sender.fixture.ts';
import { letter } from './site.fixture.ts';

const subjects = (count: number) => Array.from({ length: count }, (_, at) => `Number ${at}`);
const noise = (seed: string) => createHash('shake256', { outputLength: 6000 }).update(seed).digest('base64');
/** About 8 kB, even when IMAP compresses it. */
const long = (subject: string) => letter(subject, {}, noise(subject).replace(/.{1,70}/g, '.$&\n'));

describe.runIf(dovecotProgram)('from Dovecot', () => {
  let dovecot: Dovecot;
  beforeAll(async () => {
    dovecot = await Dovecot.start();
  }, 60_000);
  afterAll(() => dovecot.stop());

  const start = (env = {}) =>
    sender({
      env: {
        NODE_EXTRA_CA_CERTS: dovecot.certificatePath,
        MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true',
        MAILHOUSE_FETCH_SECONDS: '1',
        ...env,
      },
    });
  const sourceOf = (protocol, user) =>
    ({
      protocol,
      host: 'localhost',
      port: dovecot.ports[`${protocol}s`],
      security: 'tls',
      user,
      password: PASSWORD,
    }) as const;

  test.each(['imap', 'pop3'])(
    '%s neither skips nor doubles, through cuts, a kill and new ids',
    async (protocol) => {
      const { site, tree, client } = await start();
      const arrived = () => expect.poll(() => tree.subjects('inbox'), { timeout: 60_000 });
      const expected = [...subjects(20), 'Twin', 'Twin'];
      dovecot.deliver(protocol, expected.map(long));
      const direct = sourceOf(protocol, protocol);
      const proxy = await cuttingProxy(direct.port, 50_000);
      onTestFinished(proxy.close);

      const { id } = await client.api.fetching.set.mutate({ ...direct, port: proxy.port });
      const problem = async () => (await client.api.fetching.list.query()).remotes[0].problem;
      await expect.poll(problem, patiently).toMatch(/server localhost: .*(connection|closed)/i);
      expect(tree.subjects('inbox').length).toBeGreaterThan(0);
      expect(tree.subjects('inbox').length).toBeLessThan(expected.length);
      const before = tree.subjects('inbox').length;
      await client.api.fetching.set.mutate({ ...direct, id });
      await expect.poll(() => tree.subjects('inbox').length, { ...patiently, interval: 5 }).toBeGreaterThan(before);
      await site.stop('SIGKILL');
      await site.start();
      await arrived().toEqual(expected);
      expect(Object.values(tree.messages('inbox'))).toEqual(expected.map(long));
      expect(dovecot.count(protocol)).toBe(expected.length);

      await site.stop();
      const maildir = dovecot.maildir(protocol);
      const validity = () => /V(\d+)/.exec(readFileSync(join(maildir, 'dovecot-uidlist'), 'utf8'))?.[1];
      const old = validity();
      for (const name of readdirSync(maildir)) if (name.startsWith('dovecot')) rmSync(join(maildir, name));
      tree.write('inbox/1', letter('Changed here'));
      dovecot.deliver(protocol, ['Twin', 'Last'].map(long));
      await site.start();
      const all = ['Changed here', ...expected.slice(1), 'Twin', 'Last'];
      await arrived().toEqual(all);
      expect(validity()).not.toBe(old);

      await client.api.fetching.set.mutate({ ...direct, id, password: undefined, removes: true });
      await expect.poll(() => dovecot.count(protocol), patiently).toBe(0);
      expect(tree.subjects('inbox')).toEqual(all);
    },
    180_000,
  );

  test('IDLE brings mail at once, through the rules, and two servers on PostgreSQL share the work', async () => {
    const { site, tree, client } = await start({
      MAILHOUSE_FETCH_SECONDS: '3600',
      MAILHOUSE_MAX_MESSAGE_BYTES: '5000',
    });
    const second = sharedCluster ? await site.peer().start() : site;
    onTestFinished(() => second.stop());
    writeFileSync(join(tree.home, '.maildelivery'), 'subject ruled folder A ruled\n');
    dovecot.deliver('idle', [long('Too large')]);
    writeFileSync(join(dovecot.maildir('idle'), 'cur/1.read:2,S'), letter('Read'));
    const source = { ...sourceOf('imap', 'idle'), port: dovecot.ports.imap, security: 'starttls' } as const;
    const { id } = await client.api.fetching.set.mutate(source);
    await (await Client.signedIn(second, OWNER)).api.fetching.fetchNow.mutate({ id });
    const state = async () => (await client.api.fetching.list.query()).remotes[0];
    await expect.poll(state, patiently).toMatchObject({ problem: expect.stringContaining('MAX_MESSAGE_BYTES') });
    expect(await state()).not.toHaveProperty('password');
    expect(await client.rows()).toMatchObject([{ subject: 'Read', sequences: [] }]);
    for (const count of [1, 2]) {
      dovecot.deliver('idle', [letter(`Ruled ${count}`)]);
      await expect.poll(() => tree.subjects('ruled').length, patiently).toBeGreaterThanOrEqual(count);
    }
    expect(tree.subjects('ruled')).toEqual(['Ruled 1', 'Ruled 2']);
    expect(site.stored()).not.toContain(PASSWORD);

    for (const protocol of ['imap', 'pop3']) {
      const check = (change) => client.api.fetching.test.mutate({ ...sourceOf(protocol, 'idle'), ...change });
      expect(await check({})).toEqual({ messages: 4 });
      await expect(check({ password: 'wrong' })).rejects.toThrow('unable to log in');
      await expect(check({ port: dovecot.ports[protocol] })).rejects.toThrow('does not start with TLS');
      await expect(check({ id, host: '127.0.0.1', password: undefined })).rejects.toThrow('Enter the password');
    }
    await expect(client.api.fetching.set.mutate(source)).rejects.toThrow('already being fetched');
  }, 180_000);

  test("a member can't name the loopback, and nobody a server whose certificate is not trusted", async () => {
    const { site, client } = await start({ MAILHOUSE_ALLOW_PRIVATE_HOSTS: '', NODE_EXTRA_CA_CERTS: '' });
    for (const call of [client.api.fetching.test, client.api.fetching.set]) {
      await expect(call.mutate(sourceOf('imap', 'guard'))).rejects.toThrow('loopback or private');
    }
    await site.stop();
    site.env.MAILHOUSE_ALLOW_PRIVATE_HOSTS = 'true';
    await site.start();
    for (const protocol of ['imap', 'pop3']) {
      await expect(client.api.fetching.test.mutate(sourceOf(protocol, 'guard'))).rejects.toThrow('certificate');
    }
  });
});
