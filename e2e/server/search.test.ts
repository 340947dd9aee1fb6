import { renameSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { bytesSource } from '../../packages/core/src/message/byte-source.ts';
import { parseSearch } from '../../packages/core/src/search/parse-search.ts';
import { searchedText } from '../../packages/core/src/search/searched-text.ts';
import { matchesStored } from '../../packages/core/src/search/stored-match.ts';
import { inOrder, SORTS } from '../../packages/core/src/sorting/list-order.ts';
import { multipart, REPORT } from '../browser/mail.fixture.ts';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const on = (day: number) => ({ Date: `${day} Mar 2024 23:30:00 +0000` });
const FILLER = 'Nothing to see in this line.\n'.repeat(300);
const FILES = {
  'inbox/1': letter('Lunch', { ...on(1), From: 'Kim Lée <kim@example.org>' }, 'Shall we try the café?\n'),
  'inbox/2': REPORT,
  'inbox/3': letter('Re: Lunch again', { ...on(3), 'In-Reply-To': '<Re--Lunch@example.net>' }, 'Noon suits me.\n'),
  'inbox/4': letter(
    'Tokyo',
    { ...on(4), 'Content-Type': 'text/plain; charset=utf-8' },
    '明日の会議は東京で行います。\n',
  ),
  'inbox/5': letter(
    'News',
    { ...on(5), 'Content-Type': 'text/html' },
    '<style>p{color:teal}</style><p>Caf&eacute; <b>op</b>ens',
  ),
  'inbox/.mh_sequences': 'new: 3-4\nflagged: 1\nFollowX20Xup: 1 4\ncur: 1\n',
  'sent/1': letter(
    'Re: Lunch',
    { ...on(2), From: 'owner@example.org', To: 'kim@example.org', 'In-Reply-To': '<Lunch@example.net>' },
    'Gladly.\n',
  ),
  'sent/%2026/1': letter('Plans', on(9)),
  'sent/%2026/.mh_sequences': 'followX20Xup: 1\nX0X2026: 1\n',
  'outbox/1': letter('Posted', on(10)),
  'trash/1': letter('Junk', { ...on(6), References: '<Lunch@example.net>' }),
  'work/old/1': letter(
    'Long',
    { ...on(7), Cc: 'Ann <ann@example.org>' },
    `${FILLER}The big plan is a needle.\n${FILLER}`,
  ),
  'work/old/2': multipart(
    'Forwarded',
    'mixed',
    [`Content-Type: message/rfc822\n\n${letter('Inner', {}, 'A walrus.\n')}`],
    on(8),
  ),
};

const site = new Site();
const tree = site.tree('owner', FILES, 'Unseen-Sequence: new\n');
let client: Client;
beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  site.addUser('other@example.org', site.tree('other'));
  client = await Client.signedIn(await site.start(), 'owner@example.org');
});
afterAll(() => site.dispose());

async function find(query: string, rest = {}) {
  for (;;) {
    const page = await client.api.search.find.query({ query, ...rest });
    if (page.remaining === 0) return page;
  }
}
const subjects = async (query: string, rest = {}) => (await find(query, rest)).items.map(({ rows }) => rows[0].subject);
const soon = (check) => vi.waitFor(check, { timeout: 20_000 });

test.each([
  ['CAFE', ['News', 'Lunch']],
  ['opens -teal', ['News']],
  ['grusse köln', ['Quarterly report']],
  ['filename:zahlen from:jurgen has:attachment', ['Quarterly report']],
  ['in:work/old -walrus -teal', ['Long']],
  ['walrus OR has:attachment -köln', ['Forwarded']],
  ['会議', ['Tokyo']],
  ['議会', []],
  ['京', ['Tokyo']],
  ['walr', ['Forwarded']],
  ['"big plan" to:ann', ['Long']],
  ['"plan big"', []],
  ['subject:lunch -from:kim', ['Re: Lunch again', 'Re: Lunch']],
  ['is:unseen OR is:flagged', ['Tokyo', 'Re: Lunch again', 'Lunch']],
  ['in:Work', ['Forwarded', 'Long']],
  ['in:sent', ['Posted', 'Plans', 'Re: Lunch']],
  ['folder:sent/2026', ['Plans']],
  ['in:sent/%2026 tag:2026', ['Plans']],
  ['label:"follow up"', ['Plans', 'Tokyo', 'Lunch']],
  ['tag:FollowX20Xup', ['Tokyo', 'Lunch']],
  ['label:follow OR label:cur', []],
  ['larger:10k', ['Long', 'Quarterly report']],
  ['smaller:10k in:work', ['Forwarded']],
  ['after:2024-03-02 before:2024-03-04', ['Re: Lunch again', 'Re: Lunch']],
  ['-from k.*@example -or -search ^Noon', ['Re: Lunch again', 'Lunch']],
  ['+sent --in-reply-to lunch', ['Re: Lunch']],
  ['lunch ) gladly', ['Re: Lunch']],
  ['from:', []],
  ['((', []],
  ['is:empty', []],
  ['is:empty is:flagged lunch', []],
  ['is:empty OR is:flagged', ['Lunch']],
  ['-is:empty gladly', ['Re: Lunch']],
])('%s', async (query, expected) => {
  expect(await subjects(query)).toEqual(expected);
});

test('pages, excerpts and the time zone', async () => {
  expect(await find('lunch', { offset: 1, count: 1 })).toMatchObject({
    total: 3,
    items: [{ rows: [{ folder: 'sent' }] }],
  });
  expect((await find('needle')).items[0].excerpt).toMatch(/^….*is a needle\. Nothing/);
  expect(await subjects('after:2024-03-02 before:2024-03-03', { timeZone: 'Asia/Tokyo' })).toEqual(['Lunch']);
  await expect(find('x', { timeZone: 'Mars' })).rejects.toThrow('not a time zone');
  await expect(find('x'.repeat(501))).rejects.toThrow('at most 500 characters');
});

test('the index and a device that has the mail give the same answers', async () => {
  const { layout } = await client.api.sync.pull.query({});
  const rows = (await find('after:1990')).items.map(({ rows }) => rows[0]);
  const texts = rows.map(({ folder, number }) => searchedText(bytesSource(Buffer.from(FILES[`${folder}/${number}`]))));
  const terms =
    'lu café "the café" 東京 from:kim to:ann cc:team subject:re is:seen is:empty in:inbox in:sent folder:sent/2026 tag:2026 tag:followX20Xup larger:1k smaller:300 has:attachment before:2024-03-05';
  const { query } = fc.letrec((tie) => ({
    query: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...terms.match(/"[^"]*"|\S+/g)),
      fc
        .tuple(fc.constantFrom('', '-'), tie('query'), fc.constantFrom(' ', ' OR '), tie('query'))
        .map(([sign, ...rest]) => `${sign}(${rest.join('')})`),
    ),
  }));
  const deepest = `${'-(is:seen lu OR '.repeat(5)}-lu${')'.repeat(5)}`;
  const deepestWords = `${'(caf lu OR '.repeat(5)}lu OR caf${')'.repeat(5)}`;
  for (const text of [deepest, deepestWords, '-a '.repeat(166), ...fc.sample(query, { seed: 7, numRuns: 60 })]) {
    const search = parseSearch(text, { now: 0, timeZone: 'UTC' });
    const expected = rows.filter((row, at) => matchesStored(search, row, texts[at], layout));
    expect(await subjects(text), text).toEqual(expected.map(({ subject }) => subject));
  }
});

test('a conversation spans folders, and leaves out the trash', async () => {
  const { rows } = await client.api.conversations.around.query(await client.reference('Lunch'));
  expect(rows.map(({ folder, number }) => `${folder}/${number}`)).toEqual(['inbox/1', 'sent/1', 'inbox/3']);
  const { conversations } = await client.api.conversations.inFolder.query({
    folder: 'inbox',
    numbers: [3, 4],
    held: '2-5',
  });
  expect(conversations).toMatchObject([
    { count: 3, members: [{ number: 3 }, { number: 1 }], rows: [{ subject: 'Lunch' }] },
  ]);
});

test('a folder sorts on the server as it does on a device', async () => {
  const rows = await client.rows();
  const numbers = async (input) =>
    (await client.api.lists.sorted.query({ folder: 'inbox', ...input })).items.map(({ rows }) =>
      rows.map(({ number }) => number),
    );
  for (const order of SORTS.flatMap((sort) => [true, false].map((isAscending) => ({ sort, isAscending })))) {
    expect((await numbers(order)).flat()).toEqual(inOrder(rows, order).map(({ number }) => number));
  }
  expect(await numbers({ sort: 'subject', isAscending: true })).toEqual([[1], [3], [5], [2], [4]]);
  expect(await numbers({ sort: 'date', isGrouped: true })).toEqual([[5], [4], [3, 1], [2]]);
});

test('saved searches belong to one account, and a name is not taken over', async () => {
  const other = await Client.signedIn(site, 'other@example.org');
  await client.api.search.save.mutate({ name: 'Kim', query: 'from:kim' });
  await expect(client.api.search.save.mutate({ name: 'Kim', query: 'to:kim' })).rejects.toThrow('Another saved search');
  await other.api.search.forget.mutate({ name: 'Kim' });
  expect((await client.api.preferences.get.query()).savedSearches).toEqual([{ name: 'Kim', query: 'from:kim' }]);
  expect((await other.api.preferences.get.query()).savedSearches).toEqual([]);
  expect((await other.api.search.find.query({ query: 'lunch' })).total).toBe(0);
});

test('the index follows what other programs do, also across a restart', async () => {
  renameSync(tree.path('inbox/4'), tree.path('sent/9'));
  rmSync(tree.path('inbox/5'));
  tree.write('work/old/1', FILES['work/old/1'].replace('needle', 'noodle'));
  tree.write('inbox/6', letter('Bridge', { References: '<Tokyo@example.net> <Lunch@example.net>' }));
  const check = async () => {
    expect(await subjects('会議 in:sent')).toEqual(['Tokyo']);
    expect(await subjects('opens OR needle')).toEqual([]);
    expect(await subjects('noodle OR bridge')).toEqual(['Long', 'Bridge']);
    expect((await client.api.conversations.around.query(await client.reference('Lunch'))).rows).toHaveLength(5);
  };
  await soon(check);
  await site.stop();
  await site.start();
  await check();
});

test('a pattern that is too slow on a huge message is refused by name', async () => {
  tree.write('inbox/7', letter('Huge', {}, `${'a'.repeat(990)}ba\n`.repeat(20_000)));
  await soon(async () => expect(await subjects('huge')).toEqual(['Huge']));
  // Each line fails only at its end.
  await expect(find(`-search ${'a*'.repeat(240)}b$`)).rejects.toThrow('more than 3 seconds on message 7 of inbox');
  expect(await subjects('-search ba$')).toEqual(['Huge']);
});
