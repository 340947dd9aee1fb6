import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseAddressList } from '../address/address-list.ts';
import { identityOf } from '../address/identity.ts';
import { readKinship } from '../conversations/kinship.ts';
import { ruleMatches } from '../delivery/engine.ts';
import { beginDraft } from '../draft/begin-draft.ts';
import { draftField, parseDraft } from '../draft/draft.ts';
import { replyDraft } from '../draft/draft-form.ts';
import { limits } from '../limits.ts';
import { readHeader } from '../message/header.ts';
import { summarize } from '../message/summary.ts';
import { base64Leaf, findPart, leaf, mail, multipart } from '../mime/mail.fixture.ts';
import { indexedColumns, searchedText } from '../search/searched-text.ts';
import { readEnvelope } from './envelope.ts';
import { viewMessage, viewSteps } from './message-view.ts';
import { quotableText } from './quotable-text.ts';

const MiB = 1024 * 1024;
const identity = identityOf(new Map(), { user: 'me', host: 'example.org', fullName: '' });
const attached = (message: string) => leaf('message/rfc822', message);
const mixed = (count: number, part: string) => multipart('mixed', ...Array(count).fill(part));
const people = (count: number) => Array.from({ length: count }, (_, at) => `u${at}@example.org`).join(',\n ');

/** The result of `read`, and how many bytes it asked the source for. */
function counting<T>(text: string, read: (source: ReturnType<typeof mail>) => T) {
  const whole = mail(text);
  let bytes = 0;
  const result = read({
    size: whole.size,
    read(start, end) {
      const chunk = whole.read(start, end);
      bytes += chunk.length;
      return chunk;
    },
  });
  return { result, bytes };
}

describe('nesting', () => {
  const wraps = {
    multiparts: (inner: string) => multipart('mixed', inner),
    'attached messages': (inner: string) => multipart('mixed', attached(inner)),
    'multiparts that name the wrong boundary': (inner: string) => multipart('mixed', inner).replace('=', '=x'),
  };
  test.each(Object.entries(wraps))('the bytes within 30 %s are gone through once', (_name, wrap) => {
    let text = leaf('a/b; name=core', '--b\n-\n'.repeat(MiB / 3));
    for (let depth = 0; depth < 30; depth++) text = wrap(text);
    for (const read of [viewMessage, searchedText]) {
      const { result, bytes } = counting(text, (source) => JSON.stringify(read(source)));
      expect(result).toContain('"filename":"core"');
      expect(bytes).toBeLessThan(1.2 * text.length);
    }
  });
});

describe('the budgets of a message are shared by all that is attached to it', () => {
  test('headers', () => {
    const text = mixed(10, attached(`${'a:\n'.repeat(MiB / 2)}\nwords`));
    const source = mail(text);
    const { blocks, warnings } = viewMessage(source);
    expect(blocks).toHaveLength(5);
    expect(warnings).toEqual([expect.stringContaining('MAILHOUSE_MAX_ALL_HEADERS_BYTES')]);
    const header = readHeader(source);
    expect(summarize(source, header, readEnvelope(header), 0).warning).toBe(warnings[0]);
    expect(findPart(source, '10')?.type).toBe('message/rfc822');
  });

  test('parts', () => {
    const { blocks, warnings } = viewMessage(mail(mixed(3, attached(mixed(4000, '')))));
    expect(blocks.map((block) => block.kind === 'message' && block.parts.length)).toEqual([4001, 4001, 1995]);
    expect(warnings).toEqual([expect.stringContaining('MAILHOUSE_MAX_MIME_PARTS')]);
  });

  test('parameters', () => {
    const { parts, warnings } = viewMessage(mail(mixed(1000, leaf(`a/b${';a=b'.repeat(500)}`, ''))));
    expect(parts.length).toBeLessThan(200);
    expect(warnings).toEqual([expect.stringContaining('too many parameters')]);
  });

  test('messages that have to be decoded', () => {
    const encoded = leaf(
      'message/rfc822',
      leaf('a/b', 'x'.repeat(3 * MiB)),
      'Content-Transfer-Encoding: quoted-printable',
    );
    const { blocks, warnings } = viewMessage(mail(mixed(3, encoded)));
    expect([blocks.length, warnings]).toEqual([2, [expect.stringContaining('too large')]]);
  });

  test('text, even if it holds no word', () => {
    const text = mixed(20, leaf('text/html', '<p>'.repeat(MiB / 3)));
    expect(counting(text, searchedText).bytes).toBeLessThan(text.length + 3 * MiB);
    const { result, bytes } = counting(text, quotableText);
    expect(result).toBe('[The rest is too long to quote.]\n');
    expect(bytes).toBeLessThan(text.length + 5 * MiB);
  });
});

test('a message whose parts are not all listed is forwarded only as an attachment', async () => {
  const senders = [{ name: '', address: 'me@example.org', signature: '' }];
  const kit = { identity, address: 'me@example.org', profile: [], forms: {}, senders };
  const source = mail(mixed(5, `X: ${'x'.repeat(1.9 * MiB)}\n\nwords`));
  await expect(beginDraft(kit, 0, { kind: 'forward', source })).rejects.toThrow('MAILHOUSE_MAX_ALL_HEADERS_BYTES');
  expect((await beginDraft(kit, 0, { kind: 'forward-attached', source })).files[0].content.size).toBe(source.size);
});

test('a view pauses after every stretch of reading', () => {
  const whole = mail(multipart('mixed', attached(mixed(300, leaf('a/b', 'x'.repeat(20_000))))));
  let [sincePause, most] = [0, 0];
  const read = (start: number, end: number) => {
    sincePause += end - start;
    most = Math.max(most, sincePause);
    return whole.read(start, end);
  };
  for (const _ of viewSteps({ size: whole.size, read })) sincePause = 0;
  expect(most).toBeLessThan(100_000);
});

test('only so many different words are indexed, but any number of repeated ones', () => {
  const indexed = (different: number) => {
    const words = Array.from({ length: 100_000 }, (_, at) => `w${at % different}`);
    return indexedColumns(searchedText(mail(`\n${words.join(' ')}`)))
      .join('')
      .match(/w/g)?.length;
  };
  expect([indexed(50_000), indexed(50_001)]).toEqual([100_000, 50_000]);
});

test('encoded text that gives nothing is not read to its end', () => {
  const text = leaf('text/plain', '=\n'.repeat(10 * MiB), 'Content-Transfer-Encoding: quoted-printable');
  const { result, bytes } = counting(text, viewMessage);
  expect(result.warnings).toEqual([expect.stringContaining('only the first')]);
  expect(bytes).toBeLessThan(14 * MiB);
});

test.each([0, 1, 2, 56])('a large attachment in base64 has its size without being decoded (+%i)', (extra) => {
  const size = 57 * 100_000 + extra;
  const { result, bytes } = counting(base64Leaf('a/b', new Uint8Array(size)), viewMessage);
  expect(result.parts).toMatchObject([{ size, isSizeEstimated: true }]);
  expect(bytes).toBeLessThan(MiB / 2);
});

test('parts are found among lines that look like boundaries, and a warning says when there are too many', () => {
  const among = (count: number) =>
    viewMessage(
      mail(leaf('multipart/mixed; boundary=b', `--b\n${leaf('a/b', '--bb\n'.repeat(count))}--b\n\ntwo\n--b--\n`)),
    );
  expect(among(1e6)).toMatchObject({ blocks: [{ text: 'two' }], warnings: [] });
  expect(among(1.1e6)).toMatchObject({ blocks: [], warnings: [expect.stringContaining('look like boundaries')] });
});

test('a header of many fields is shown in part, with a count of the rest, and its last field is still found', () => {
  const view = viewMessage(mail(`${'a:\n'.repeat(600_000)}Subject: ${'x'.repeat(20_000)}\n\nwords`));
  expect([view.fields.length, view.moreFields]).toEqual([2000, 598_001]);
  expect(view.envelope.subject).toBe(`${'x'.repeat(limits.fieldBytes - 1)}…`);
});

describe('a long list of addresses', () => {
  const crowded = mail(`From: kim@example.org\nTo: ${people(60_000)}\nCc: a@b, c@d\n\nwords`);
  const settings = { identity, profile: new Map(), now: 0, findForm: () => undefined };
  const reply = async (source: typeof crowded, group: boolean) =>
    parseDraft(await replyDraft(source, settings, { group }));

  test('is shown in part, with a count of the rest', () => {
    const { envelope } = viewMessage(crowded);
    expect([envelope.to.length, envelope.cc.length, envelope.more]).toEqual([1000, 2, { to: 59_000 }]);
    const [block] = viewMessage(mail(attached(`To: ${people(150)}\nTo: a@b\n\n`))).blocks;
    expect(block).toMatchObject({ envelope: { to: { length: 100 }, more: { to: 51 } } });
  });

  test('is counted as it would be parsed', () => {
    const entry = fc.constantFrom(
      ...['a@b', '"B, \\"b;" <b@c>', 'c@d (one, (two; three))', '<@r,@s:d@e>', 'e@[1,2]', '', ' (none) '],
      ...['Team: f@g, g@h;', 'Nobody:;', '=?utf-8?q?K=C3=ADm?= <k@l>'],
    );
    const property = fc.property(fc.array(entry), fc.nat(5), (entries, most) => {
      const list = entries.join(',');
      const { to, more } = readEnvelope(readHeader(mail(`To: ${list}\n\n`)), most);
      const all = parseAddressList(list).mailboxes.map(({ address }) => address);
      expect(to.map(({ address }) => address)).toEqual(all.slice(0, most));
      expect(to.length + (more?.to ?? 0)).toBe(all.length);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('is answered whole or not at all', async () => {
    expect(draftField(await reply(crowded, false), 'To')).toBe('kim@example.org');
    await expect(reply(crowded, true)).rejects.toThrow('has 60000 addresses, and a reply can go to 5000');
    const draft = await reply(mail(`From: kim@example.org\nTo: ${people(5000)}\n\nwords`), true);
    expect(draftField(draft, 'cc').match(/@/g)).toHaveLength(5000);
  });

  test('is searched to its end by a rule', () => {
    expect(ruleMatches({ field: 'to', pattern: 'u59999@' }, { header: readHeader(crowded) })).toBe(true);
  });

  test('of a megabyte of references, the first and the nearest are kept', async () => {
    const ids = Array.from({ length: 120_000 }, (_, at) => `<${at}@x>`);
    const withReferences = (kept: string[]) =>
      mail(`From: a@b\nMessage-ID: <own@x>\nReferences: ${kept.join(' ')}\n\n`);
    const trimmed = [ids[0], ...ids.slice(-20)];
    expect(readKinship(readHeader(withReferences(ids)))).toEqual(readKinship(readHeader(withReferences(trimmed))));
    expect(draftField(await reply(withReferences(ids), false), 'References')).toBe(`${trimmed.join(' ')} <own@x>`);
  });
});
