import { MailhouseError } from '../errors.ts';
import { indexFrom } from '../sequences/ranges.ts';
import { currentMessage, type Sequences } from '../sequences/sequence-file.ts';
import { expandSequenceSpec } from './sequence-spec.ts';

interface SpecFolder {
  /** Ascending. */
  messages: readonly number[];
  sequences: Sequences;
}

interface SpecOptions {
  /** The profile's Sequence-Negation. */
  negation?: string | undefined;
  /** Allow `new`, and a single number or `cur` that is no message, as `mhpath` does. */
  allowNew?: boolean;
}

const badList = (spec: string) => new MailhouseError('invalid', `bad message list ${spec}`);
const missing = (message: string) => new MailhouseError('missing', message);

/** The messages that the specs of mh-sequence(5) name together, ascending and without repeats. */
export function expandSpecs(folder: SpecFolder, specs: readonly string[], options: SpecOptions = {}): number[] {
  const selected = new Set<number>();
  for (const spec of specs) {
    const numbers =
      expandSequenceSpec(folder, spec, options.negation, selected.size > 0) ?? expandSpec(folder, spec, options);
    for (const number of numbers) selected.add(number);
  }
  return [...selected].sort((a, b) => a - b);
}

function expandSpec(folder: SpecFolder, written: string, { allowNew }: SpecOptions): readonly number[] {
  const { messages } = folder;
  const highest = messages.at(-1) ?? 0;
  if (written === 'new' && allowNew) return [highest + 1];
  const spec = written === 'all' ? 'first-last' : written;
  const { number, name, rest } = readMessageName(folder, spec, spec);

  if (rest.startsWith('-')) return expandRange(folder, spec, number, rest.slice(1));
  if (/^[:=]/.test(rest)) return expandCount(messages, spec, number, rest, name === 'prev' || name === 'last');
  if (rest !== '') throw badDelimiter(rest);

  if (messages[indexFrom(messages, number)] === number) return [number];
  if (!allowNew) throw missing(name ? `no ${spec} message` : `message ${spec} doesn't exist`);
  if (!name && number > highest) throw missing(`message ${spec} out of range 1-${highest}`);
  return [number];
}

function expandRange(folder: SpecFolder, spec: string, low: number, end: string): readonly number[] {
  const { number: high, rest } = readMessageName(folder, end, spec);
  if (rest !== '') throw badDelimiter(rest);
  if (high < low) throw badList(spec);
  const range = folder.messages.slice(indexFrom(folder.messages, low), indexFrom(folder.messages, high + 1));
  if (range.length === 0) throw missing(`no messages in range ${spec}`);
  return range;
}

/** `name:n` is up to n messages and `name=n` is the nth. */
function expandCount(messages: readonly number[], spec: string, from: number, suffix: string, countsBack: boolean) {
  const [, mark, sign, digits] = /^([:=])([+-]?)(\d+)$/.exec(suffix) ?? [];
  const count = Number(digits);
  if (!count) throw badList(spec);
  const isBackward = sign ? sign === '-' : countsBack;
  const at = indexFrom(messages, isBackward ? from + 1 : from);
  const range = isBackward ? messages.slice(Math.max(0, at - count), at) : messages.slice(at, at + count);
  if (range.length === 0) throw missing(`no messages in range ${spec}`);
  if (mark === ':') return range;
  if (range.length < count) throw missing('no such message');
  return isBackward ? range.slice(0, 1) : range.slice(-1);
}

/** Reads the number or reserved name that `text` starts with. */
function readMessageName({ messages, sequences }: SpecFolder, text: string, spec: string) {
  const [word = ''] = /^(?:\d+|[A-Za-z.]+)/.exec(text) ?? [];
  const rest = text.slice(word.length);
  if (/^\d/.test(word)) {
    if (Number(word) === 0) throw missing('no messages match specification');
    // Past the last message, all numbers are alike.
    return { number: Math.min(Number(word), (messages.at(-1) ?? 0) + 1), rest };
  }
  const cur = currentMessage(sequences);
  const numbers = new Map([
    ['first', messages[0]],
    ['last', messages.at(-1)],
    ['cur', cur],
    ['.', cur],
    ['prev', messages[indexFrom(messages, cur ?? 0) - 1]],
    ['next', messages[indexFrom(messages, (cur ?? 0) + 1)]],
  ]);
  if (!numbers.has(word)) throw badList(spec);
  const number = numbers.get(word);
  if (number === undefined) throw missing(`no ${text} message`);
  return { number, name: word, rest };
}

function badDelimiter(rest: string): MailhouseError {
  const code = rest.charCodeAt(0).toString(16);
  return new MailhouseError('invalid', `illegal argument delimiter: \`${rest[0]}' (0x${code})`);
}
