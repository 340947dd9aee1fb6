import type { Steps } from '../steps.ts';

// pick's patterns: the regular expressions of early ed(1), in which a lower-case letter matches either case.
// They have no groups, so a small automaton matches them in time proportional to the text.

/** One character to match, as the source of a JavaScript pattern. */
interface Atom {
  source: string;
  isRepeated: boolean;
}

interface ParsedPattern {
  atoms: Atom[];
  atStart: boolean;
  atEnd: boolean;
}

/** Whether any line of the text matches. */
export type LineMatcher = (lines: string) => Steps<boolean>;

/** Characters times atoms between two pauses: a few milliseconds. */
const STEP_WORK = 100_000;

const ANY = '[^\\n]';
/** The engine refuses a very long expression. */
const MAX_RUN_ATOMS = 256;

const literal = (code: number) => `\\u{${code.toString(16)}}`;
const codeOf = (character: string) => character.codePointAt(0) ?? 0;

function withUpperCase(character: string): string {
  const upper = character.toUpperCase();
  const hasUpper = upper !== character && [...upper].length === 1;
  return literal(codeOf(character)) + (hasUpper ? literal(codeOf(upper)) : '');
}

function rangeWithUpperCase(low: number, high: number): string {
  if (low > high) return '';
  const [from, to] = [Math.max(low, codeOf('a')), Math.min(high, codeOf('z'))];
  const upper = from <= to ? `${literal(from - 0x20)}-${literal(to - 0x20)}` : '';
  return `${literal(low)}-${literal(high)}${upper}`;
}

/** The class that opens at `start`. A `]` that comes first is a member, and a backslash is always one. */
function parseClass(characters: string[], start: number): { source: string; end: number } | undefined {
  const isNegated = characters[start + 1] === '^';
  const first = start + (isNegated ? 2 : 1);
  const close = characters.indexOf(']', first + 1);
  if (close < 0) return undefined;
  let members = '';
  for (let at = first; at < close; at++) {
    const character = characters[at] ?? '';
    if (character === '-' && at > first && at + 1 < close) {
      members += rangeWithUpperCase(codeOf(characters[at - 1] ?? ''), codeOf(characters[++at] ?? ''));
    } else members += withUpperCase(character);
  }
  return { source: isNegated ? `[^\\n${members}]` : `[${members}]`, end: close };
}

function parsePattern(pattern: string): ParsedPattern | undefined {
  const characters = [...pattern];
  const parsed: ParsedPattern = { atoms: [], atStart: characters[0] === '^', atEnd: false };
  let areAllStars = true;
  for (let at = parsed.atStart ? 1 : 0; at < characters.length; at++) {
    const character = characters[at];
    const previous = parsed.atoms.at(-1);
    // Stars at the start have nothing to repeat, and stand for themselves.
    areAllStars &&= character === '*';
    if (character === '*' && previous && !areAllStars) previous.isRepeated = true;
    else if (character === '$' && at === characters.length - 1) parsed.atEnd = true;
    else if (character === '.') parsed.atoms.push({ source: ANY, isRepeated: false });
    else if (character === '[') {
      const found = parseClass(characters, at);
      if (!found) return undefined;
      parsed.atoms.push({ source: found.source, isRepeated: false });
      at = found.end;
    } else {
      const quoted = character === '\\' ? characters[++at] : character;
      if (quoted === undefined) return undefined;
      parsed.atoms.push({ source: `[${withUpperCase(quoted)}]`, isRepeated: false });
    }
  }
  return parsed;
}

/** Matches the line from `start` to `end`. State `i` means that the first `i` atoms have matched. */
function automaton({ atoms, atStart, atEnd }: ParsedPattern) {
  const tests = atoms.map(({ source }) => new RegExp(source, 'uy'));
  const last = atoms.length;
  let work = 0;
  return function* (text: string, start: number, end: number): Steps<boolean> {
    let states = new Uint8Array(last + 1);
    let following = new Uint8Array(last + 1);
    for (let at = start; ; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) {
      work += last + 1;
      if (work > STEP_WORK) {
        work = 0;
        yield;
      }
      if (at === start || !atStart) states[0] = 1;
      for (let i = 0; i < last; i++) if (states[i] && atoms[i]?.isRepeated) states[i + 1] = 1;
      if (states[last] && (!atEnd || at >= end)) return true;
      if (at >= end) return false;
      let isAlive = !atStart;
      for (let i = 0; i < last; i++) {
        const test = states[i] ? tests[i] : undefined;
        if (!test) continue;
        test.lastIndex = at;
        if (!test.test(text)) continue;
        following[atoms[i]?.isRepeated ? i : i + 1] = 1;
        isAlive = true;
      }
      if (!isAlive) return false;
      [states, following] = [following, states.fill(0)];
    }
  };
}

/** The longest stretch without a `*`. Every match holds it, and the engine finds it fast, with no backtracking. */
function longestFixedRun({ atoms }: ParsedPattern): string {
  let best: string[] = [];
  let run: string[] = [];
  for (const { source, isRepeated } of atoms) {
    if (isRepeated) run = [];
    else run.push(source);
    if (run.length >= best.length) best = run;
  }
  return best.slice(0, MAX_RUN_ATOMS).join('');
}

/** Undefined if the pattern has an open `[` or ends with a backslash. */
export function compilePattern(pattern: string): LineMatcher | undefined {
  const parsed = parsePattern(pattern);
  if (!parsed) return undefined;
  const candidate = new RegExp(longestFixedRun(parsed), 'gu');
  const matchesLine = automaton(parsed);
  return function* (lines) {
    for (let from = 0; from < lines.length; ) {
      candidate.lastIndex = from;
      const found = candidate.exec(lines);
      if (!found) return false;
      const start = found.index === from ? from : lines.lastIndexOf('\n', found.index - 1) + 1;
      const lineFeed = lines.indexOf('\n', found.index);
      const end = lineFeed < 0 ? lines.length : lineFeed;
      if (yield* matchesLine(lines, start, end)) return true;
      from = end + 1;
    }
    return false;
  };
}
