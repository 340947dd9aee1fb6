import { expect, onTestFinished, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { PushService } from './push.fixture.ts';
import { OWNER, patiently } from './sender.fixture.ts';
import { letter, Site } from './site.fixture.ts';

test('a push needs a host that is allowed, and ends with its subscription or its sign-in', async () => {
  const site = new Site({ MAILHOUSE_LMTP_PORT: '0' });
  onTestFinished(() => site.dispose());
  const service = await new PushService(site.directory).start();
  const { subscription } = service;
  site.addUser(OWNER);
  const client = await Client.signedIn(await site.start(), OWNER);
  const { publicKey } = await client.api.push.get.query();
  const set = (change = {}, by = client) => by.api.push.set.mutate({ subscription: { ...subscription, ...change } });
  await expect(set()).rejects.toThrow('loopback or private');
  await expect(set({ endpoint: subscription.endpoint.replace('https', 'http') })).rejects.toThrow('https://');
  await expect(set({ keys: { ...subscription.keys, p256dh: 'AAAA' } })).rejects.toThrow('P-256');

  await site.stop();
  Object.assign(site.env, { MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true', NODE_EXTRA_CA_CERTS: service.certificate.path });
  await site.start();
  const leaving = await Client.signedIn(site, OWNER);
  await set({ endpoint: `${subscription.endpoint}2` }, leaving);
  await leaving.api.session.signOut.mutate();
  await set();
  expect(await client.api.push.get.query()).toEqual({ publicKey, isOn: true });

  service.status = 410;
  await deliver(site, letter('=?utf-8?q?Gr=C3=BC=C3=9Fe?='));
  await expect.poll(() => client.api.push.get.query(), patiently).toMatchObject({ isOn: false });
  const [{ key }] = await client.rows();
  expect(service.received.map(({ text }) => JSON.parse(text))).toEqual([
    { version: 1, text: 'Sender: Grüße', folder: 'inbox', message: key, others: 0 },
  ]);
  expect(service.received[0].authorization).toContain(`k=${publicKey}`);
});
