import { Client } from '../server/client.fixture.ts';
import { Relay } from '../server/relay.fixture.ts';
import { OWNER } from '../server/sender.fixture.ts';
import { Site } from '../server/site.fixture.ts';

/** Two servers on one database and one data directory, with a sign-in that is good at both. */
export async function startPair(files = {}, env = {}) {
  const relay = await new Relay().start();
  const first = new Site({
    MAILHOUSE_SMTP_URL: relay.url,
    MAILHOUSE_RETRY_SECONDS: '1',
    MAILHOUSE_LMTP_PORT: '0',
    ...env,
  });
  const second = first.peer();
  const tree = first.tree('owner', files);
  first.addUser(OWNER, tree);
  await Promise.all([first.start(), second.start()]);
  const one = await Client.signedIn(first, OWNER);
  await one.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  const dispose = async () => {
    await second.stop('SIGKILL');
    await first.dispose();
    await relay.stop();
  };
  return { relay, tree, first, second, one, two: one.at(second), dispose };
}

export type Pair = Awaited<ReturnType<typeof startPair>>;

/** Holds a subscription open, and counts its events with a cursor and without. */
export async function watch(client: Client) {
  const { body } = await client.fetch('/api/trpc/sync.watch');
  let text = '';
  const read = async () => {
    for await (const chunk of body.pipeThrough(new TextDecoderStream())) text += chunk;
  };
  return {
    ended: read().then(
      () => text,
      () => text,
    ),
    cursors: () => text.split('data: {"cursor"').length - 1,
    wakes: () => text.split('data: {"isMhView"').length - 1,
  };
}

/** Makes the relay keep its answer until the function that this gives is called. */
export function holdAnswer(relay: Relay) {
  let answer = () => {};
  const reached = new Promise<void>((resolve) => {
    relay.onMessage = () => {
      relay.onMessage = () => {};
      resolve();
      return new Promise<void>((go) => {
        answer = go;
      });
    };
  });
  return { reached, answer: () => answer() };
}

export const subjectsAt = (relay: Relay) => relay.received.map(({ text }) => /^Subject: (.*)/m.exec(text)?.[1]);
