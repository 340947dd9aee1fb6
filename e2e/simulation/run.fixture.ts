import { deepStrictEqual, ok } from 'node:assert';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { IDBFactory } from 'fake-indexeddb';
import { letter, MailTree } from '../server/site.fixture.ts';
import { Tab, type Wire } from './device.fixture.ts';
import { Dice } from './dice.fixture.ts';
import { describeState, describeTree, judge } from './judge.fixture.ts';
import { type openGround, Server } from './server.fixture.ts';
import { census, Terminal, twin } from './terminal.fixture.ts';

const STEPS = 60;
/** Only a run that never comes to rest meets it. */
const PATIENCE_MS = 30_000;

const FILES = Object.fromEntries(
  ['inbox/1', 'inbox/2', 'inbox/4', 'inbox/5', 'inbox/9', 'a/1', 'a/3'].map((path, at) => [
    path,
    at === 1 ? letter('copied') : (at > 3 ? twin : letter)(`old${at}`),
  ]),
);

class Lost extends Error {}

/** One seed's story: three devices, one of them with two tabs, a terminal, and a network that can't be trusted. */
export async function run(
  seed: number,
  { directory, once }: Awaited<ReturnType<typeof openGround>>,
  tally: Record<string, number>,
) {
  const count = (what: string) => Object.assign(tally, { [what]: (tally[what] ?? 0) + 1 });
  const dice = new Dice(seed);
  const tree = new MailTree(join(directory, String(seed)), { ...FILES, 'inbox/.mh_sequences': 'unseen: 2-5\n' });
  const terminal = new Terminal(tree, dice);
  const server = await new Server(once, tree).start();
  globalThis.indexedDB = new IDBFactory();

  /** Requests and answers on their way. Each can arrive, or be lost. */
  const flying: { arrive(): Promise<unknown>; lose(): void; isRequest: boolean }[] = [];
  const intents = new Map<string, { meant: string[]; tab: Tab; isApplied: boolean }>();
  let willCrash = false;

  const around = async (operation, apply) => {
    const intent = intents.get(operation.id);
    ok(!intent.isApplied, 'an operation was applied twice');
    const [first] = [...intents].find(([, { tab, isApplied }]) => tab === intent.tab && !isApplied);
    ok(first === operation.id, 'an operation overtook an earlier one');
    const before = census(tree);
    const outcome = await apply();
    judge(operation, intent.meant, outcome, before, census(tree));
    // The files have changed, and the database has not heard of it.
    if (willCrash) throw new Lost();
    intent.isApplied = true;
    count(outcome.problem ? 'conflicts' : 'operations');
    return outcome;
  };
  const named = new Map<string, string>();
  const pull = async (input) => {
    const changes = await server.pull(input);
    for (const { epoch, key, subject } of changes.rows) {
      ok((named.get(epoch + key) ?? subject) === subject, `${subject} was given the key of another message`);
      named.set(epoch + key, subject);
    }
    return changes;
  };
  const wire: Wire = (method, input) =>
    new Promise((resolve, reject) => {
      const lose = () => reject(new Lost());
      const arrive = async () => {
        const answer = JSON.stringify(await (method === 'pull' ? pull(input) : server.push(input, around)));
        flying.push({ arrive: async () => resolve(JSON.parse(answer)), lose, isRequest: false });
      };
      flying.push({ arrive, lose, isRequest: true });
    });
  const laptop: Tab[] = [];
  const tabs = [
    new Tab('laptop', wire, laptop),
    new Tab('laptop', wire, laptop),
    new Tab('phone', wire),
    new Tab('desk', wire),
  ];

  const take = () => flying.splice(dice.below(flying.length), 1)[0];
  const restart = async () => {
    await server.stop();
    if (dice.below(2)) await terminal.act();
    const withoutIndex = dice.below(2) === 0;
    await server.start({ withoutIndex });
    count(withoutIndex ? 'rebuilt indexes' : 'server restarts');
  };
  const use = () => {
    const tab = dice.pick(tabs);
    const choice = tab.choose(dice);
    if (!choice) return;
    const id = `operation-${seed}-${intents.size}`;
    intents.set(id, { meant: choice.meant, tab, isApplied: false });
    tab.replica.apply({ id, ...choice.operation });
  };
  const reload = async () => {
    const tab = dice.pick(tabs);
    // The app has the browser ask before such a page is closed.
    while (tab.replica.isAtRisk) await tick();
    tab.load();
    count('reloads');
  };
  const crash = async () => {
    const flight = take();
    willCrash = true;
    await flight?.arrive().catch((error) => (error instanceof Lost ? flight.lose() : Promise.reject(error)));
    willCrash = false;
    await restart();
  };
  const double = async () => {
    const flight = dice.pick(flying.filter(({ isRequest }) => isRequest));
    if (flight) await flight.arrive().then(() => count('doubled'));
  };
  const drop = () => {
    const flight = take();
    flight?.lose();
    if (flight) count('dropped');
  };
  const flow = async () => {
    while (flying.length > 0) await take().arrive();
    await tick();
  };

  try {
    while (!tabs.every(({ replica }) => replica.snapshot.get().mail)) await flow();
    for (let step = 0; step < STEPS; step++) {
      await dice.weighted<unknown>([
        [
          20,
          async () =>
            take()
              ?.arrive()
              .then(() => take()?.arrive()),
        ],
        [12, use],
        [6, () => terminal.act().then(() => count('terminal changes'))],
        [4, drop],
        [3, double],
        [2, () => dice.pick(tabs).replica.wake(server.cursor)],
        [2, reload],
        [1, restart],
        [1, crash],
      ]);
      for (let ticks = dice.below(20); ticks > 0; ticks--) await tick();
    }

    const states = () => tabs.map(({ replica }) => describeState(replica.snapshot.get().mail));
    const deadline = Date.now() + PATIENCE_MS;
    let files: unknown[];
    do {
      let isSettled = false;
      for (const { replica } of tabs) replica.wake();
      void Promise.all(tabs.map(({ replica }) => replica.settled())).then(() => {
        isSettled = true;
      });
      while (!isSettled && Date.now() < deadline) await flow();
      files = Array(tabs.length).fill(describeTree(census(tree)));
    } while (
      (!isDeepStrictEqual(states(), files) || tabs.some(({ replica }) => replica.snapshot.get().waiting > 0)) &&
      Date.now() < deadline
    );
    deepStrictEqual(states(), files);
    ok(
      [...intents.values()].every(({ isApplied }) => isApplied),
      'an operation was lost',
    );
    ok(!tabs.some(({ reports }) => reports.some((text) => text.includes('storage'))), 'the store failed');
  } catch (cause) {
    throw Object.assign(cause, { message: `seed ${seed}: ${cause.message}` });
  } finally {
    for (const tab of tabs) tab.close();
    await server.stop();
    rmSync(tree.home, { recursive: true });
  }
}
