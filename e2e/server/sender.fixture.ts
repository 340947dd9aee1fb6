import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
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
  return { relay, site, tree, ...(await signIn(await site.start(), OWNER)) };
}

async function signIn(site: Site, address: string) {
  const client = await Client.signedIn(site, address);
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  const queue = () => expect.poll(() => client.api.outbox.list.query(), patiently);
  return { client, queue };
}

/** As `sender`, on one server for a whole file. Each test gets a new account, `owner`, and an empty relay. */
export function sharedSender(env = {}) {
  const relay = new Relay();
  let site: Site;
  let accounts = 0;
  beforeAll(async () => {
    site = new Site({ MAILHOUSE_SMTP_URL: (await relay.start()).url, MAILHOUSE_RETRY_SECONDS: '1', ...env });
    await site.start();
  });
  afterAll(async () => {
    await site.dispose();
    await relay.stop();
  });
  return async ({ files = {}, profile = undefined } = {}) => {
    const name = `owner${++accounts}`;
    const [owner, tree] = [`${name}@example.org`, site.tree(name, files, profile)];
    site.addUser(owner, tree);
    const { client, queue } = await signIn(site, owner);
    relay.received.length = 0;
    relay.onMessage = () => {};
    // What is still on its way would count in the next test.
    onTestFinished(() => queue().toSatisfy((entries) => !entries.some(({ state }) => /waiting|sending/.test(state))));
    return { relay, site, tree, client, queue, owner };
  };
}
