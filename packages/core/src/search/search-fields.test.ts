import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSearch } from './parse-search.ts';
import { NO_FIELDS, readSearch, writeSearch } from './search-fields.ts';

const moment = { now: 1_700_000_000, timeZone: 'UTC' };

test('the form writes a search, and reads it back', () => {
  const fields = {
    from: 'Kim Lee',
    to: 'ann@example.org',
    subject: '"big plan"',
    folder: 'Work/Q 3',
    label: 'Follow up',
    hasAttachment: true,
    isUnread: true,
    after: '2024-03-09',
    before: '2024-04-01',
    larger: '0.5',
    smaller: '20',
    words: 'lunch OR dinner -spam',
  };
  const text =
    'from:(Kim Lee) to:ann@example.org subject:"big plan" in:"Work/Q 3" label:"Follow up" has:attachment is:unread ' +
    'after:2024-03-09 before:2024-04-01 larger:0.5M smaller:20M lunch OR dinner -spam';
  expect([writeSearch(fields), readSearch(text)]).toEqual([text, fields]);
  expect(writeSearch({ ...NO_FIELDS, subject: 'Re: a (b' })).toBe('subject:"Re: a (b"');
});

test('what no field can say stays among the words', () => {
  expect(readSearch('tag:a label:b -in:trash from:kim OR from:ann after:7d (to:x y) larger:500k')).toEqual({
    ...NO_FIELDS,
    label: 'a',
    larger: '0.5',
    words: 'label:b -in:trash from:kim OR from:ann after:7d (to:x y)',
  });
});

test('any search means the same after a trip through the form', () => {
  const termsOf = (query) => (query.kind === 'and' ? query.operands.flatMap(termsOf) : [JSON.stringify(query)]);
  const meaning = (text) => [...new Set(termsOf(parseSearch(text, moment).query))].sort();
  const starts = ['', '', '-', 'from:', 'TO: ', 'subject:', 'in:', 'folder:', 'tag:', '-label:', 'cc:'];
  const values = ['kim', '"a b"', '“a”', '(aa bb)', '(aa OR bb)', '(aa -bb)', 'a-b', '#1', '日本語', '+x', '(aa to:x)'];
  const term = fc.oneof(
    fc.tuple(fc.constantFrom(...starts), fc.constantFrom(...values)).map((parts) => parts.join('')),
    fc.constantFrom('is:unseen', 'is:read', 'has:att', 'larger:1', 'smaller:2,5kB', 'after:2024-03-09', 'before:2w'),
  );
  const joints = fc.constantFrom(' ', ' ', ' ', ' OR ', ' AND ');
  fc.assert(
    fc.property(term, fc.array(fc.tuple(joints, term), { maxLength: 6 }), (first, others) => {
      const text = first + others.flat().join('');
      expect(meaning(writeSearch(readSearch(text)))).toEqual(meaning(text));
    }),
    { seed: 13, numRuns: 1000 },
  );
});
