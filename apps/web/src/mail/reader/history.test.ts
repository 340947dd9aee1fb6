import fc from 'fast-check';
import { expect, test } from 'vitest';
import { foldingOf } from './history.ts';
import { linesOfText } from './quotes.ts';

/** What stays in sight. */
function unfolded(text: string, subject = 'Re: Lunch') {
  const lines = text.split('\n');
  const { history } = foldingOf(linesOfText(lines), subject);
  return (history ? lines.toSpliced(history.start, history.end - history.start, '…') : lines).join('\n');
}

const HEADER = 'From: Kim <kim@example.net>\nSent: Monday, 3 February 2020 09:00\nTo: Ann\nSubject: Lunch\n';
const WROTE = 'On Mon, 3 Feb 2020 at 09:00, Kim <kim@example.net> wrote:';

test.each([
  `${HEADER}\nNoon?`,
  `-----Original Message-----\n${HEADER}\nNoon?`,
  `________________________________\n${HEADER}\nNoon?\n\n${WROTE}\n> When?\n\nKim’s disclaimer`,
  'Von: Kim\nGesendet: Montag\nAn: Ann\nBetreff: Essen\n\nMittags?',
  `${WROTE}\n\n> Noon?\n>\n> > When?`,
  'On Mon, 3 Feb 2020 at 09:00, Kim <\nkim@example.net> wrote:\n> Noon?',
  `> ${WROTE}\n>\n> Noon?`,
])('the history under an answer is folded, but not alone or in a forward: %j', (history) => {
  expect(unfolded(`Yes.\n\n${history}`)).toBe('Yes.\n\n…');
  for (const above of [
    '',
    'Sent from my phone\n',
    '-- \nAnn\n',
    'My answers are in red.\n',
    'Look.\n---------- Forwarded message ---------\n',
  ]) {
    expect(unfolded(above + history)).toBe(above + history);
  }
  for (const subject of ['FW: Lunch', '[team] Fwd: Re: Lunch', 'WG: Essen']) {
    expect(unfolded(`Look.\n${history}`, subject)).toBe(`Look.\n${history}`);
  }
});

test.each([
  `Hello,\n${WROTE}\n> Noon?\n\nYes.`,
  `Hello,\n-----Original Message-----\n${HEADER}\n> Noon?\nYes.\n> Where?\nHere.`,
  `Hello,\n> -----Original Message-----\n> From: Kim\n> Noon?\nYes.`,
  'Your trip\nFrom: Paris\nTo: Rome\nDate: 3 February',
])('an answer inside or below the quotation stays in sight: %j', (text) => {
  expect(unfolded(text)).toBe(text);
});

test('only the last of several quotations is history, and a signature under it stays', () => {
  expect(unfolded(`${WROTE}\n> Noon?\nYes.\n> Kim\n-- \nAnn`)).toBe(`${WROTE}\n> Noon?\nYes.\n…\n-- \nAnn`);
});

test('whatever the lines, words of the writer stay, and without a copied header all of them do', () => {
  const line = fc.constantFrom('Mine', '> Theirs', '>', '', '-- ', WROTE, '________', ...HEADER.split('\n'));
  const property = fc.property(fc.array(line, { maxLength: 14, size: 'max' }), (lines) => {
    const { history } = foldingOf(linesOfText(lines), '');
    if (!history) return;
    expect(history.end).toBeGreaterThan(history.start);
    expect(lines.slice(0, history.start).some((each) => /^[^>-]/.test(each))).toBe(true);
    const folded = lines.slice(history.start, history.end);
    if (!folded.some((each) => each.startsWith('From:'))) expect(folded).not.toContain('Mine');
  });
  fc.assert(property, { seed: 1972, numRuns: 1000 });
});
