import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { idsOf, readKinship } from '@mailhouse/core/conversations/kinship';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { IndexFile } from './index-file.ts';
import { Threads } from './threads.ts';

const directory = mkdtempSync(join(tmpdir(), 'mailhouse-threads-'));
const file = IndexFile.open(join(directory, 'index'));
afterAll(() => {
  file.close();
  rmSync(directory, { recursive: true });
});

function groupConversations(messages) {
  file.exec('BEGIN');
  const threads = new Threads(file, () => {});
  for (const message of messages) threads.join(idsOf(message));
  const groups = new Map();
  for (const message of messages) {
    const name = threads.join(idsOf(message)) ?? message;
    groups.set(name, [...(groups.get(name) ?? []), message]);
  }
  file.exec('ROLLBACK');
  return [...groups.values()];
}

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
    { seed: 7, numRuns: 100 },
  );
});
