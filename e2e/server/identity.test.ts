import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { requireProgram } from '../programs.ts';
import { Client } from './client.fixture.ts';
import { letter, MailTree, Site } from './site.fixture.ts';

/** Kills the server just before it makes, or removes, the file that `kill-at` names. */
const KILL_SWITCH = `
const fs = require('node:fs');
for (const name of ['linkSync', 'unlinkSync', 'renameSync', 'rmSync']) {
  const real = fs[name];
  fs[name] = (...paths) => {
    const armed = __dirname + '/kill-at';
    if (fs.existsSync(armed) && paths[name === 'linkSync' ? 1 : 0] === fs.readFileSync(armed, 'utf8'))
      process.kill(process.pid, 'SIGKILL');
    return real(...paths);
  };
}
require('node:module').syncBuiltinESMExports();
`;

const site = new Site();
const tree = site.tree('owner', { 'old/,7': letter('A backup of the owner') });
const patiently = { timeout: 20_000 };
let client: Client;

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  site.addUser('hosted@example.org');
  writeFileSync(join(site.directory, 'kill.cjs'), KILL_SWITCH);
  site.launcher = [process.execPath, '--require', join(site.directory, 'kill.cjs')];
  client = await Client.signedIn(await site.start(), 'owner@example.org');
}, 60_000);
afterAll(() => site.dispose());

/** Those of one subject, with words of one length, have one digest. */
function report(subject: string, word: string, lines = 200) {
  const filler = 'Nothing to report in this line of the log.\n'.repeat(lines);
  return `From: cron@example.org\nSubject: ${subject}\n\n${filler}${word}\n${filler}`;
}
const post = (subject: string, list: string) => `List-Id: <${list}.example.org>\n${letter(subject)}`;

async function rowsOf(folder: string, count: number, who = client) {
  await expect.poll(() => who.rows(folder, count + 1), patiently).toHaveLength(count);
  return who.rows(folder, count);
}

function fill(folder: string, texts: string[]) {
  for (const [at, text] of texts.entries()) tree.write(`${folder}/${at + 1}`, text);
  return rowsOf(folder, texts.length);
}

async function found(query: string) {
  const find = () => client.api.search.find.query({ query, timeZone: 'UTC' });
  await expect.poll(async () => (await find()).remaining, patiently).toBe(0);
  return (await find()).items.map(({ rows: [row], excerpt }) => ({
    place: `${row.folder}/${row.number}`,
    row,
    excerpt,
  }));
}
const places = async (query: string) => (await found(query)).map(({ place }) => place).sort();
const referenceTo = ({ key, folder, number, epoch }) => ({ key, folder, number, epoch });
const indexFiles = () => readdirSync(join(site.data, 'index')).map((name) => join(site.data, 'index', name));

async function restart(whileStopped = () => {}) {
  await site.stop();
  whileStopped();
  await site.start();
}
const dropIndex = () => {
  for (const path of indexFiles()) rmSync(path, { recursive: true });
};

describe('messages that share a digest', () => {
  test.each([
    ['small', 200, 'walrus', 'badger'],
    ['large', 15_000, 'marmot', 'jackal'],
  ])('are told apart by search, pick, a link and its undo: %s ones', async (size, lines, one, other) => {
    const texts = [one, other].map((word) => report(size, word, lines).replace(/(?<=\n\n(?:.*\n){120})/, `${word}\n`));
    const [first, second] = await fill(size, texts);
    expect(first.key.slice(0, 24)).toBe(second.key.slice(0, 24));
    expect([await places(one), await places(other)]).toEqual([[`${size}/1`], [`${size}/2`]]);
    expect([await places(`-search ${one}`), await places(`-search ${other}`)]).toEqual([[`${size}/1`], [`${size}/2`]]);
    expect((await found(other))[0].excerpt).toContain(other);

    const to = `${size}-kept`;
    tree.write(`${to}/1`, texts[0]);
    await rowsOf(to, 1);
    const [link, messages] = [randomUUID(), [first.reference, second.reference]];
    await client.apply({ id: link, type: 'refile', messages, to, link: true });
    expect(Object.values(tree.messages(to)).map((text) => texts.indexOf(text))).toEqual([0, 1]);
    rmSync(tree.path(`${size}/2`));
    await client.apply({ type: 'unlink', messages, link });
    expect(Object.keys(tree.messages(to))).toEqual(['1', '2']);
  });

  test('one post through two lists is two messages, and only a true copy counts once', async () => {
    const rows = await fill('lists', [post('Post', 'red'), post('Post', 'tan'), post('Post', 'tan')]);
    expect(await places('--list-id red')).toEqual(['lists/1']);
    const around = await client.api.conversations.around.query(rows[0].reference);
    expect(around.rows).toHaveLength(2);
    const { conversations } = await client.api.conversations.inFolder.query({
      folder: 'lists',
      numbers: [1],
      held: '',
    });
    expect(conversations).toMatchObject([{ count: 2 }]);
    const bodies = await client.api.sync.bodies.query({ messages: rows.map(({ reference }) => reference) });
    expect(bodies.map(({ print }) => print)).toEqual(rows.map(({ print }) => print));
    expect(new Set(bodies.map(({ print }) => print)).size).toBe(2);
  });

  test('the command bar refuses a number that a twin has taken', async () => {
    const [{ key }] = await fill('bar', [report('bar', 'first'), report('bar', 'other')]);
    renameSync(tree.path('bar/1'), tree.path('bar/3'));
    renameSync(tree.path('bar/2'), tree.path('bar/1'));
    const run = (number) =>
      client.api.commands.run.mutate({ line: `rmm ${number}`, folder: 'bar', shown: [{ key, folder: 'bar', number }] });
    expect(await run(1)).toMatchObject({ status: 1, isRenumbered: true });
    expect(await run(3)).toMatchObject({ status: 0 });
    expect(tree.messages('bar')).toEqual({ 1: report('bar', 'other') });
  });
});

describe("a deleted message's key", () => {
  const cases = ['the app', 'the terminal'].flatMap((remover) =>
    ['a twin', 'a redelivery'].map((arrival) => ({
      remover,
      arrival,
      folder: `${remover} ${arrival}`.replace(/ /g, '-'),
    })),
  );

  test('names no later arrival, also after a reopening and a rebuilt index', async () => {
    const stale = new Map();
    const arriving = ({ arrival, folder }) => report(folder, arrival === 'a twin' ? 'later' : 'first');
    for (const each of cases) {
      const { remover, folder } = each;
      const [row] = await fill(folder, [report(folder, 'first')]);
      stale.set(folder, row);
      if (remover === 'the app') await client.apply({ type: 'remove', messages: [row.reference] });
      else rmSync(tree.path(`${folder}/1`));
      // The new file gets the same number and, on most file systems, the same inode number.
      tree.write(`${folder}/1`, arriving(each));
    }
    const check = async (isRebuilt: boolean) => {
      for (const each of cases) {
        const { folder, remover } = each;
        const { reference, key, fileId } = stale.get(folder);
        const isRemembered = !isRebuilt || remover === 'the app';
        if (isRemembered) await expect.poll(async () => (await rowsOf(folder, 1))[0].key, patiently).not.toBe(key);
        for (const message of [{ ...reference, fileId }, ...(isRemembered ? [reference, { key, folder }] : [])]) {
          expect(await client.apply({ type: 'remove', messages: [message] })).toMatch(/in the meantime/);
          expect(await client.apply({ type: 'refile', messages: [message], to: 'trash' })).toMatch(/in the meantime/);
        }
        expect(tree.messages(folder)).toEqual({ 1: arriving(each) });
      }
    };
    await check(false);
    await restart();
    await check(false);
    const current = await Promise.all(cases.map(async ({ folder }) => (await rowsOf(folder, 1))[0]));
    await restart(dropIndex);
    await check(true);

    const messages = current.map(({ reference, fileId }, at) => (at % 2 ? reference : { ...reference, fileId }));
    expect(await client.apply({ type: 'remove', messages })).toBeUndefined();
    expect(cases.flatMap(({ folder }) => tree.subjects(folder))).toEqual([]);
  }, 120_000);
});

describe.runIf(requireProgram('nmh'))('beside nmh', () => {
  test('twins keep their keys through anno, pack, sortm and refile, seen or not', async () => {
    const words = ['first', 'other', 'third'];
    const rows = await fill(
      'kept',
      words.map((word) => report('kept', word)),
    );
    const check = async () => {
      for (const [at, { key }] of rows.entries()) {
        const source = await (await client.fetch(`/api/messages/${key}/source?folder=kept`)).text();
        expect(source).toContain(words[at]);
      }
    };
    tree.nmh(
      'anno +kept 1 -component Replied; anno 2 -component Note -noinplace; anno 3 -component Note -append -noinplace',
    );
    await check();
    tree.nmh('anno +kept 2 -component Note -delete -noinplace');
    await check();
    await restart(() =>
      tree.nmh(`anno +kept 2 -component Forwarded -noinplace; anno 3 -component Replied; folder -create +away
        refile -src +kept 1 +away; folder -pack; sortm 2>/dev/null`),
    );
    await check();
  }, 60_000);

  test('a fresh link and its source are both refiled, and both come back', async () => {
    await fill('source', [letter('Linked lately')]);
    tree.nmh('folder -create +copy; refile -link -src +source 1 +copy');
    await rowsOf('copy', 1);
    const hits = (await found('lately')).map(({ row }) => referenceTo(row));
    const messages = hits.sort((a, b) => b.folder.localeCompare(a.folder));
    for (const message of messages)
      expect(await client.apply({ type: 'refile', messages: [message], to: 'both' })).toBeUndefined();
    expect(await places('lately')).toEqual(['both/1', 'both/2']);
    for (const { key, folder, epoch } of messages) {
      const back = { type: 'refile', messages: [{ key, epoch, folder: 'both' }], to: folder, numbers: [1] };
      expect(await client.apply(back)).toBeUndefined();
    }
    tree.nmh('refile -src +source 1 +both');
    await rowsOf('both', 1);
    const after = [await rowsOf('both', 1), await rowsOf('copy', 1)].map(([{ key }]) => key);
    expect(after).toEqual(messages.map(({ key }) => key));
  });
});

test('the key that a link had halfway through a refile goes on naming it', async () => {
  const [source] = await fill('half', [letter('Halfway')]);
  tree.write('half-to/.mh_sequences', '');
  linkSync(tree.path('half/1'), tree.path('half-to/1'));
  const [link] = await rowsOf('half-to', 1);
  rmSync(tree.path('half/1'));
  await expect.poll(() => client.rows('half-to'), patiently).toMatchObject([{ key: source.key }]);
  expect(await client.apply({ type: 'remove', messages: [link.reference] })).toBeUndefined();
});

test.each([
  ['move', 1000, 'among the links', 'to/205'],
  ['move', 100, 'among the removals', 'from/21'],
  ['link', 100, 'among the links', 'to/42'],
])(
  'a %s of %i that is killed %s and sent again doubles nothing',
  async (kind, count, _, fatal) => {
    const base = `crash-${randomUUID()}`;
    const [from, to] = [`${base}/from`, `${base}/to`];
    const subjects = Array.from({ length: count }, (_, at) => `${base} ${at}`);
    tree.write(`${from}/.mh_sequences`, `flagged: 1-${count}\n`);
    const messages = (
      await fill(
        from,
        subjects.map((subject) => letter(subject)),
      )
    ).map(({ reference }) => reference);
    await client.apply({ type: 'refile', messages: [messages[9]], to, link: true });

    const operation = { id: randomUUID(), type: 'refile', messages, to, link: kind === 'link' };
    writeFileSync(join(site.directory, 'kill-at'), tree.path(`${base}/${fatal}`));
    await expect(client.apply(operation)).rejects.toThrow();
    expect(tree.subjects(to).length).toBeGreaterThan(40);
    await restart(() => rmSync(join(site.directory, 'kill-at')));
    expect(await client.apply(operation)).toBeUndefined();

    const added = kind === 'link' ? subjects.toSpliced(9, 1) : subjects;
    expect([tree.subjects(from), tree.subjects(to)]).toEqual([
      kind === 'link' ? subjects : [],
      [subjects[9], ...added],
    ]);
    expect(tree.read(`${to}/.mh_sequences`)).toBe(`flagged: 1-${added.length + 1}\n`);
    if (kind === 'link') await client.apply({ type: 'unlink', messages, link: operation.id });
    else expect((await rowsOf(to, count + 1)).slice(1).map(({ key }) => key)).toEqual(messages.map(({ key }) => key));
    expect(tree.subjects(to)).toHaveLength(kind === 'link' ? 1 : count + 1);
  },
  60_000,
);

describe('deleting for good', () => {
  const backupsIn = ({ home }) => readdirSync(home, { recursive: true }).filter((path) => /\/,\d+$/.test(path));

  test("takes the message off the disk, and its words and its sender out of the index's files", async () => {
    const from = (name) => ({ From: `${name} <${name.toLowerCase()}@example.net>` });
    const [secret, alsoKnown] = await fill('secrets', [
      letter('Xylophones', from('Quixote'), `${'Filler.\n'.repeat(100)}The word is zzyzxqjv.\n`),
      letter('Also known', from('Quentin')),
      letter('Still known', from('Quentin')),
    ]);
    const suggested = async () => (await client.api.drafts.suggest.query({ typed: 'qu' })).map(({ text }) => text);
    const traces = () => [
      ...new Set(indexFiles().flatMap((path) => readFileSync(path, 'latin1').match(/ylophones|uixote|yzxqjv/g) ?? [])),
    ];
    expect(await places('zzyzxqjv')).toEqual(['secrets/1']);
    expect(await suggested()).toHaveLength(2);
    await expect.poll(traces, patiently).toHaveLength(3);

    const before = backupsIn(tree);
    const messages = [secret.reference, alsoKnown.reference];
    await client.apply({ type: 'refile', messages, to: 'trash' });
    await client.apply({ type: 'remove', messages: messages.map((message) => ({ ...message, folder: 'trash' })) });
    expect([backupsIn(tree), tree.subjects('trash')]).toEqual([before, []]);
    await expect.poll(traces, { timeout: 40_000 }).toEqual([]);
    expect(await suggested()).toEqual(['Quentin <quentin@example.net>']);
    expect(await places('known')).toEqual(['secrets/3']);
  }, 60_000);

  test("a tree that the server made is swept of backups, and gets no new ones; a mounted tree's stay", async () => {
    const profile = readdirSync(site.data, { recursive: true }).find((path) => path.endsWith('.mh_profile'));
    const hosted = Object.assign(Object.create(MailTree.prototype), { home: join(site.data, profile, '..') });
    for (const name of ['inbox/,9', 'deep/er/,1', 'inbox/,notes', 'inbox/1', 'inbox/2'])
      hosted.write(name, letter(name));
    const other = await Client.signedIn(site, 'hosted@example.org');
    await rowsOf('inbox', 2, other);
    await expect.poll(() => backupsIn(hosted), patiently).toEqual([]);
    expect([hosted.path('inbox/,notes'), tree.path('old/,7')].map(existsSync)).toEqual([true, true]);

    const run = (line, answers = {}) => other.api.commands.run.mutate({ line, folder: 'inbox', answers });
    for (const line of ['anno 1 -component Note -noinplace', 'refile 1 +deep -nounlink', 'rmm 2'])
      expect(await run(line)).toMatchObject({ status: 0 });
    expect([hosted.subjects('deep'), hosted.subjects('trash')]).toEqual([['inbox/1'], ['inbox/2']]);
    const { question } = await run('rmm +trash 1');
    expect(hosted.subjects('trash')).toHaveLength(1);
    await run('rmm +trash 1', { [question]: true });
    expect([hosted.subjects('trash'), backupsIn(hosted)]).toEqual([[], []]);
  });
});
