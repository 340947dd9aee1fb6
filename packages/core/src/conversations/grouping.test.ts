import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { groupConversations, inReadingOrder } from './grouping.ts';
import { idsOf, readKinship } from './kinship.ts';

const kinship = (header) => readKinship(readHeader(bytesSource(new TextEncoder().encode(`${header}\n\n`))));
const groups = (...headers) =>
  groupConversations(headers.map((header, at) => ({ ...kinship(header), at }))).map((group) =>
    group.map(({ at }) => at),
  );

test('siblings of a missing parent, duplicates and loops each make one conversation', () => {
  expect(
    groups(
      ...['In-Reply-To: <gone@x>', 'References: <gone@x>\n <b@x>'],
      ...['Message-ID: <twin@x>', 'Message-Id: twin@x'],
      ...['Message-ID: <p@x>\nReferences: <q@x> <p@x>', 'Message-ID: <q@x>\nIn-Reply-To: <p\n @x>'],
      ...['Subject: none', 'Message-ID: <>', 'Message-ID: <>'],
    ),
  ).toEqual([[0, 1], [2, 3], [4, 5], [6], [7], [8]]);
});

test('an address in an old In-Reply-To joins nothing', () => {
  expect(
    groups(
      'Message-ID: <a@x>',
      'In-Reply-To: Message from Kim <kim@x> of "Monday" <a@x>',
      'In-Reply-To: <b@x>; from Kim <kim@x> on Tuesday',
      'In-Reply-To: Message from Kim <kim@x> of Friday',
      'In-Reply-To: Message from Kim <kim@x> of Sunday',
    ),
  ).toEqual([[0, 1], [2], [3], [4]]);
});

const id = fc.nat(30);
const messages = fc.array(
  fc.record({ ownId: id, ancestorIds: fc.array(id, { maxLength: 2 }), date: fc.nat(9) }, { requiredKeys: ['date'] }),
  { maxLength: 25, size: 'max' },
);

test('two messages are in one group exactly when a chain of ids joins them', () => {
  fc.assert(
    fc.property(messages, (all) => {
      const found = groupConversations(all);
      expect(found.flat()).toHaveLength(all.length);
      for (const group of found) {
        const reached = new Set([group[0]]);
        for (const one of reached) {
          for (const other of all) if (idsOf(one).some((each) => idsOf(other).includes(each))) reached.add(other);
        }
        expect(group).toEqual(all.filter((message) => reached.has(message)));
      }
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('the reading order has every message once, whatever loops there are', () => {
  fc.assert(
    fc.property(messages, (all) => {
      expect(
        inReadingOrder(all)
          .map((message) => all.indexOf(message))
          .sort((a, b) => a - b),
      ).toEqual([...all.keys()]);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('in a long chain written by clocks that run backwards, each answer follows its parent', () => {
  const chain = Array.from({ length: 50_000 }, (_, at) => ({ ownId: at + 1, ancestorIds: [at], date: -at }));
  expect(groupConversations(chain.toReversed())).toHaveLength(1);
  expect(inReadingOrder(chain).every((message, at) => message === chain[at])).toBe(true);
});
