import { componentLines, joinLines } from '../profile/components.ts';
import { formatRanges, parseRanges, spansOf } from './ranges.ts';

/** Sequences in file order. `cur` is one of them, with one number that need not be a message. */
export type Sequences = Map<string, Set<number>>;

interface SequenceFile {
  sequences: Sequences;
  /** Lines that name no messages. They are written back as they were. */
  foreignLines: string[];
}

/** The members of the sequence written as `name: value`, among the folder's `messages` (ascending). */
export function parseSequence(name: string, value: string, messages: readonly number[]): Set<number> {
  if (name !== 'cur') return new Set(parseRanges(value, messages));
  const cur = spansOf(value).at(-1)?.[0];
  return new Set(cur ? [cur] : []);
}

/**
 * The lines of `.mh_sequences`. Names are case-sensitive, as in nmh, but one that differs only in case from one of
 * `knownNames` is taken for it, unless the file has that spelling too.
 */
export function sequenceLines(text: string, knownNames: readonly string[]) {
  const lines = componentLines(text).filter((line) => line.text.trim());
  const absent = knownNames.filter((name) => !lines.some(({ component }) => component?.name === name));
  for (const { component } of lines) {
    if (component)
      component.name = absent.find((known) => known.toLowerCase() === component.name.toLowerCase()) ?? component.name;
  }
  return lines;
}

/** Whether a line with this value is a sequence, which may be empty. */
export const namesMessages = (value: string) => value === '' || /(?<!\S)\d+(?:-\d+)?(?!\S)/.test(value);

/** Reads `.mh_sequences` for a folder that holds `messages` (ascending). Never throws on content. */
export function parseSequenceFile(
  text: string,
  messages: readonly number[],
  knownNames: readonly string[],
): SequenceFile {
  const file: SequenceFile = { sequences: new Map(), foreignLines: [] };
  for (const { text: written, component } of sequenceLines(text, knownNames)) {
    if (component && namesMessages(component.value)) {
      file.sequences.set(component.name, parseSequence(component.name, component.value, messages));
    } else {
      file.foreignLines.push(written.trimEnd());
    }
  }
  return file;
}

/** nmh writes and lists `cur` first, and the rest in the order that it met them. */
export function inFileOrder(sequences: Sequences): [string, Set<number>][] {
  return [...sequences].sort(([a], [b]) => Number(b === 'cur') - Number(a === 'cur'));
}

/** Leaves out empty sequences. */
export function formatSequenceFile({ sequences, foreignLines }: SequenceFile): string {
  const lines = inFileOrder(sequences)
    .filter(([, members]) => members.size > 0)
    .map(([name, members]) => `${name}: ${formatRanges(members)}`);
  return joinLines([...lines, ...foreignLines].map((line) => `${line}\n`));
}

export function currentMessage(sequences: Sequences): number | undefined {
  const [cur] = sequences.get('cur') ?? [];
  return cur;
}

export function setCurrentMessage(sequences: Sequences, number: number): void {
  sequences.set('cur', new Set([number]));
}

/** Makes the sequence if it is new. */
export function addToSequence(sequences: Sequences, name: string, numbers: Iterable<number>): void {
  const members = sequences.get(name) ?? new Set();
  for (const number of numbers) {
    if (name === 'cur') members.clear();
    members.add(number);
  }
  sequences.set(name, members);
}

/** The sequences that hold message `number`, `cur` included. */
export function sequencesOf(sequences: Sequences, number: number): string[] {
  return [...sequences].filter(([, members]) => members.has(number)).map(([name]) => name);
}
