import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { readPartTree } from '../mime/part-tree.ts';
import { bodyTexts, TextBudget } from './body-text.ts';

/**
 * What a reply quotes: the decoded text of the body, HTML as plain text, each line ended by LF. A text that is too
 * long ends in a line that says so.
 */
export function quotableText(source: ByteSource, message = readPartTree(source)): string {
  const budget = new TextBudget(limits.shownTextBytes);
  const texts = Array.from(
    bodyTexts(message, { budget, links: true }),
    (text) => `${text.replace(/^\n+/, '').trimEnd()}\n`,
  );
  const whole = texts.join('\n');
  // Each line is yet to be given its mark.
  const text = new TextBudget(limits.shownTextBytes).takeLines(whole);
  return budget.isCut || text.length < whole.length ? `${text}[The rest is too long to quote.]\n` : text;
}
