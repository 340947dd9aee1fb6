import { expect, onTestFinished } from 'vitest';
import { Client } from './client.fixture.ts';
import { Relay } from './relay.fixture.ts';
import { Site } from './site.fixture.ts';

export const OWNER = 'owner@example.org';
export const patiently = { timeout: 30_000 };

/** A server with one account whose mail leaves at once, and its relay. All of it ends with the test. */
export async function sender({ files = {}, profile = undefined, env = {}, relayOptions = {} } = {}) {
  const relay = await new Relay(relayOptions).start();
  const site = new Site({ MAILHOUSE_SMTP_URL: relay.url, MAILHOUSE_RETRY_SECONDS: '1', ...env });
  onTestFinished(async () => {
    await site.dispose();
    await relay.stop();
  });
  const tree = site.tree('owner', files, profile);
  site.addUser(OWNER, tree);
  const client = await Client.signedIn(await site.start(), OWNER);
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  const queue = () => expect.poll(() => client.api.outbox.list.query(), patiently);
  return { relay, site, tree, client, queue };
}
