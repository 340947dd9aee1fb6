import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { requireProgram } from '../programs.ts';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const site = new Site();
const tree = site.tree('owner', { context: 'Current-Folder: elsewhere\n' });
let client: Client;
const patiently = { timeout: 20_000 };

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  await site.start();
  client = await Client.signedIn(site, 'owner@example.org');
});
afterAll(() => site.dispose());

/** Fills a folder of its own for one test, and gives a reference to each message. */
async function fill(folder: string, subjects: string[], sequences = '') {
  for (const [at, subject] of subjects.entries()) tree.write(`${folder}/${at + 1}`, letter(subject));
  tree.write(`${folder}/.mh_sequences`, sequences);
  await expect.poll(async () => (await client.rows(folder)).map((row) => row.subject), patiently).toEqual(subjects);
  return (await client.rows(folder)).map((row) => row.reference);
}

async function restart(whileStopped: () => void) {
  await site.stop();
  whileStopped();
  await site.start();
}

describe('an operation', () => {
  test('marks and refiles with sequences, and leaves cur and the context alone', async () => {
    const [one, two] = await fill('marks', ['m1', 'm2', 'm3'], 'cur: 3\nunseen: 1-3\n');
    await client.apply({ type: 'mark', messages: [one], add: ['flagged'], remove: ['unseen'] });
    await client.apply({ type: 'refile', messages: [two], to: 'new/place' });
    expect(tree.read('marks/.mh_sequences')).toBe('cur: 3\nunseen: 3\nflagged: 1\n');
    expect(tree.read('context')).toBe('Current-Folder: elsewhere\n');
    expect(await client.rows('new/place')).toMatchObject([{ key: two.key, number: 1, sequences: ['unseen'] }]);
    await expect(client.apply({ type: 'mark', messages: [one], add: ['cur'], remove: [] })).rejects.toThrow(/sequence/);
  });

  test('is applied once, however often it is sent', async () => {
    const [message] = await fill('once', ['o1']);
    const first = { id: randomUUID(), type: 'refile', messages: [message], to: 'once-away' };
    await Promise.all([client.apply(first), client.apply(first)]);
    await client.apply({ type: 'refile', messages: [message], to: 'once' });
    await restart(() => {});
    await client.apply(first);
    expect([tree.subjects('once'), tree.subjects('once-away')]).toEqual([['o1'], []]);
  });

  test('removes for good, but not a message that was refiled meanwhile', async () => {
    const [gone, rescued] = await fill('bin', ['b1', 'b2']);
    renameSync(tree.path('bin/2'), tree.path('inbox/50'));
    expect(await client.apply({ type: 'remove', messages: [gone, rescued] })).toMatch(/^1 of 2 messages were moved/);
    expect(readdirSync(tree.path('bin'))).not.toContain(',1');
    expect([tree.subjects('bin'), tree.read('inbox/50')]).toEqual([[], letter('b2')]);
  });

  test('never takes the new owner of a number', async () => {
    const [old] = await fill('reused', ['r1']);
    writeFileSync(tree.path('reused/1'), letter('r2'));
    expect(await client.apply({ type: 'refile', messages: [old], to: 'trash' })).toMatch(/removed in the meantime/);
    expect(tree.subjects('reused')).toEqual(['r2']);
  });

  test.each(['../out', '/tmp', '.hidden', 'a//b', 'inbox/12', 'a\nb', ',1'])('refuses the folder %j', async (to) => {
    const [message] = await fill('names', ['n1']);
    expect(await client.apply({ type: 'refile', messages: [message], to })).toMatch(/can't be a folder name/);
    expect(tree.subjects('names')).toEqual(['n1']);
  });
});

describe.runIf(requireProgram('nmh'))('beside nmh', () => {
  test('a key follows its message through pack, sortm, anno and refile', async () => {
    const [, kept] = await fill('moving', ['k3', 'k2', 'k1', 'k0']);
    tree.nmh(`rmm +moving 1; folder -pack; sortm -textfield subject -limit 0
      anno 3 -component Subject -text note -nodate -noinplace; folder -create +moved; refile -src +moving 3 +moved`);
    expect(await client.apply({ type: 'mark', messages: [kept], add: ['found'], remove: [] })).toBeUndefined();
    expect(tree.nmh('scan +moved found -format %{message-id}')).toBe('<k2@example.net>\n');
  });

  test('identical copies stay apart when they are renumbered', async () => {
    const [first, second, third] = await fill('twins', ['t', 't', 't'], 'second: 2\nthird: 3\n');
    expect(new Set([first.key, second.key, third.key]).size).toBe(3);
    tree.nmh('rmm +twins 1; folder -pack');
    expect(await client.apply({ type: 'refile', messages: [first], to: 'trash' })).toMatch(/removed in the meantime/);
    await client.apply({ type: 'remove', messages: [second] });
    expect(await client.rows('twins')).toMatchObject([{ key: third.key, number: 2, sequences: ['third'] }]);
  });
});

test('a key survives a refile that is seen between its link and its unlink', async () => {
  const [message] = await fill('halfway', ['h1']);
  mkdirSync(tree.path('halfway-to'));
  linkSync(tree.path('halfway/1'), tree.path('halfway-to/1'));
  await expect.poll(() => client.rows('halfway-to'), patiently).toHaveLength(1);
  rmSync(tree.path('halfway/1'));
  await expect.poll(() => client.rows('halfway-to'), patiently).toMatchObject([{ key: message.key }]);
});

describe('the change feed', () => {
  const pull = (cursor, folder) => client.api.sync.pull.query({ cursor, held: [folder] });

  test('holds what changed and no more, across a restart', async () => {
    await fill('feed', ['f1', 'f2', 'f3', 'f4']);
    const { cursor } = await pull(undefined, 'feed');
    await restart(() => {
      rmSync(tree.path('feed/1'));
      tree.write('feed/5', letter('f5'));
      tree.write('feed/.mh_sequences', 'cur: 3\nunseen: 2 5\n');
    });
    const changes = await pull(cursor, 'feed');
    expect(changes).toMatchObject({
      folders: [{ name: 'feed', total: 4, unseen: 2 }],
      stale: [],
      rows: [
        { subject: 'f2', sequences: ['unseen'] },
        { subject: 'f5', sequences: ['unseen'] },
      ],
      vacated: [{ folder: 'feed', number: 1 }],
    });
    expect(await pull(changes.cursor, 'feed')).toMatchObject({ folders: [], rows: [], vacated: [] });
  });

  test('tells of a folder that is renamed', async () => {
    const [message] = await fill('before/sub', ['s1']);
    const { cursor } = await pull(undefined, 'before/sub');
    renameSync(tree.path('before'), tree.path('after'));
    await expect.poll(async () => (await pull(cursor, 'before/sub')).stale, patiently).toEqual(['before/sub']);
    const names = (await pull(cursor, 'before/sub')).folders.map(({ name }) => name);
    expect(names.filter((name) => /before|after/.test(name))).toEqual(['after', 'after/sub']);
    expect((await client.api.messages.view.query(message)).row.folder).toBe('after/sub');
  });

  test.each([
    ['deleted', (path) => rmSync(path)],
    ['damaged', (path) => writeFileSync(path, 'not a database, though long enough to be taken for one')],
  ])('starts again after the index is %s, and old references still hold', async (name, spoil) => {
    const [, second] = await fill(name, [`${name} twin`, `${name} twin`], 'second: 2\n');
    const { cursor } = await pull(undefined, name);
    await restart(() => {
      for (const file of readdirSync(join(site.data, 'index'))) spoil(join(site.data, 'index', file));
    });
    expect(await pull(cursor, name)).toMatchObject({ stale: [name], layout: { inbox: 'inbox' } });
    await client.apply({ type: 'remove', messages: [second] });
    expect(Object.keys(tree.messages(name))).toEqual(['1']);
  });
});

describe('bad input', () => {
  test('an empty, malformed or unreadable message is a row with a warning, and can be deleted', async () => {
    await fill('bad', ['good']);
    tree.write('bad/2', '');
    tree.write('bad/3', Buffer.from([0, 255, 254, 10, 1, 2]));
    symlinkSync('4', tree.path('bad/4'));
    const warnings = async () => (await client.rows('bad')).map((row) => row.warning);
    await expect
      .poll(warnings, patiently)
      .toEqual([undefined, 'the file is empty', 'there is no header', expect.any(String)]);
    const messages = (await client.rows('bad')).slice(1, 3).map((row) => row.reference);
    expect(await client.apply({ type: 'refile', messages, to: 'trash' })).toBeUndefined();
    expect((await client.rows('bad')).map((row) => row.number)).toEqual([1, 4]);
  });

  test('a broken profile gives its file and line, until it is mended', async () => {
    const profile = readFileSync(tree.profile);
    appendFileSync(tree.profile, 'this line has no colon\n');
    await expect(client.rows()).rejects.toThrow(`${tree.profile}:4`);
    writeFileSync(tree.profile, profile);
    await expect(client.rows()).resolves.toBeDefined();
  });

  test('a broken form gives its file, line and column', async () => {
    const [message] = await fill('forms', ['answer me']);
    tree.write('replcomps', 'To: %{from}\nSubject: %(nonsense)\n--------\n');
    await expect(client.api.drafts.start.mutate({ kind: 'reply', message })).rejects.toThrow(
      /replcomps:2:\d+: .*nonsense/,
    );
    tree.write('replcomps', 'X-Home: %(getenv HOME)\n--------\n');
    await expect(client.api.drafts.start.mutate({ kind: 'reply', message })).rejects.toThrow(/getenv/);
  });
});
