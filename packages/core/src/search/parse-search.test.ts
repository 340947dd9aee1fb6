import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeExpression } from '../pick/describe.ts';
import { parseSearch } from './parse-search.ts';
import { FIELDS, wantedPhrases } from './query.ts';

const moment = { now: Date.parse('2024-03-31T23:30:00Z') / 1000, timeZone: 'Europe/Berlin' };

function written(query) {
  if (query.operands) return `(${query.operands.map(written).join(` ${query.kind} `)})`;
  if (query.operand) return `not ${written(query.operand)}`;
  if (query.seconds) return `${query.kind} ${new Date(query.seconds * 1000).toISOString().slice(0, 16)}`;
  if (query.bytes) return `${query.kind} ${query.bytes}`;
  if (!query.words) return `${query.kind} ${query.name ?? ''}`.trim();
  return `${query.fields === FIELDS ? '' : `${query.fields}:`}${query.words.join('_')}${query.isOpenEnded ? '*' : ''}`;
}

test.each([
  ['Café a', '(cafe* and a)'],
  ['"big plan" “x y”', '(big_plan and x_y)'],
  ['From:kim@example.org to: ann', '(from:kim_example_org* and to,cc:ann*)'],
  ['aa bb OR cc AND dd or', '(aa* and (bb* or cc*) and dd* and or*)'],
  ['-spam -subject:"big plan" well-known', '(not spam* and not subject:big_plan and well_known*)'],
  ['from:(kim OR ann) -(aa bb)', '((from:kim* or from:ann*) and not (aa* and bb*))'],
  ['in:+work/old in:"Sent Items"', '(folder work/old and folder Sent Items)'],
  ['is:unread is:read is:Todo is:replied', '(sequence unseen and not sequence unseen and sequence Todo and replied)'],
  ['folder:2026 label:"Follow up" TAG:#1', '(folder 2026 and label Follow up and label #1)'],
  ['larger:1.5M smaller:20kB larger:300', '(larger 1500000 and smaller 20000 and larger 300)'],
  ['has:attachment', 'attachment'],
  ['after:2024-03-31 before:2024/4', '(after 2024-03-30T23:00 and before 2024-03-31T22:00)'],
  ['after:today before:2w', '(after 2024-03-31T22:00 and before 2024-03-17T23:00)'],
  ['会議 http://example.org', '(会_議* and http_example_org*)'],
  ['lunch from:', 'lunch*'],
  ['lunch OR', 'lunch*'],
  ['(aa "big pl', '(aa* and big_pl*)'],
  ['-fromage', 'not fromage*'],
  ['- !!', '()'],
])('%s', (text, expected) => {
  const { query, problem, pick } = parseSearch(text, moment);
  expect([written(query), problem, pick]).toEqual([expected, undefined, undefined]);
});

test.each([
  ['before:2023-02-29', '(before_2023_02_29*)', 'before: takes a day such as 2024-03-09, not “2023-02-29”'],
  ['OR lunch', '(or* and lunch*)', '“OR” is out of place'],
  ['thanks :)', '(thanks*)', '“)” is out of place'],
  ['larger:big', '(larger_big*)', 'larger: takes a size such as 500k or 2M, not “big”'],
  ['has:wings', '(has_wings*)', 'has: takes only “attachment”'],
  ['((((((deep))))))', '(deep*)', 'brackets may be at most 5 deep'],
  ['-from [kim', '(from* and kim*)', 'pattern error in -from [kim'],
  ['-subject big plan', '(subject* and big* and plan*)', '“plan” is not one of pick’s criteria'],
])('%s is searched as plain words', (text, expected, reason) => {
  const { query, problem } = parseSearch(text, moment);
  expect([written(query), problem]).toEqual([expected, reason]);
});

test('pick’s syntax is recognised by its first switch', () => {
  const { query, pick } = parseSearch(`pick +work -subj 'big.*plan' -and -not --list-id "a b"`, moment);
  expect(written(query)).toBe('folder work');
  expect(describeExpression(pick)).toMatch(/AND.*\^subject.*big\.\*plan.*NOT.*\^list-id.*a b/s);
});

test('any text within the limit is a search, whose words are safe to quote', () => {
  const syntax = fc.constantFrom(
    ...'( ) " - OR AND from: is: in: has: after: label: larger: -from -and -lbrace + * [ \\'.split(' '),
    ' ',
  );
  fc.assert(
    fc.property(
      fc.array(fc.oneof(syntax, fc.string({ unit: 'binary', maxLength: 4 })), { maxLength: 40, size: 'max' }),
      (parts) => {
        const { query } = parseSearch(parts.join(''), moment);
        for (const { words } of [...wantedPhrases(query), ...wantedPhrases(query, false)]) {
          expect(words.join(' ')).toMatch(/^[\p{L}\p{N}\p{M}]+( [\p{L}\p{N}\p{M}]+)*$/u);
        }
      },
    ),
    { seed: 7, numRuns: 2000 },
  );
  expect(parseSearch('x'.repeat(500), moment).problem).toBeUndefined();
  expect(() => parseSearch('x'.repeat(501), moment)).toThrow('at most 500 characters');
});
