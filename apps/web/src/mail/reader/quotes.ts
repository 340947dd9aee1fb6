import type { Line } from './history.ts';

/** A run of lines at one depth of quoting. `line` is where it starts, which tells it from its neighbours. */
export type Passage = { line: number } & ({ text: string } | { quoted: Passage[]; lineCount: number });

/** Deeper than this, the marks stay in the text. */
const DEEPEST = 8;
const QUOTE_MARK = /^> ?/;

export const linesOfText = (lines: readonly string[]): Line[] =>
  lines.map((line) => ({ text: line.replace(QUOTE_MARK, ''), isQuoted: QUOTE_MARK.test(line) }));

/** Splits plain text into what the writer says and what they quote. */
export function passagesOf(lines: readonly string[], depth = 0): Passage[] {
  const isQuoted = (line: string | undefined) => depth < DEEPEST && QUOTE_MARK.test(line ?? '');
  const passages: Passage[] = [];
  for (let start = 0, end = 0; start < lines.length; start = end) {
    while (end < lines.length && isQuoted(lines[end]) === isQuoted(lines[start])) end++;
    const run = lines.slice(start, end);
    if (isQuoted(lines[start])) {
      const inner = run.map((line) => line.replace(QUOTE_MARK, ''));
      passages.push({ line: start, quoted: passagesOf(inner, depth + 1), lineCount: run.length });
    } else {
      passages.push({ line: start, text: `${run.join('\n')}\n` });
    }
  }
  return passages;
}
