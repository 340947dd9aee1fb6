import { RangeList } from '@mailhouse/core/sequences/range-list';
import { formatRanges, indexFrom, parseRanges } from '@mailhouse/core/sequences/ranges';
import { giveWay } from '@mailhouse/store/slices';
import type { LoggedPart } from './change-log.ts';

/** The log keeps a folder in parts of this many numbers, so that a change rewrites only one. */
const PART_SIZE = 512;
const STEPS_PER_PAUSE = 1024;

export const partOf = (number: number) => Math.floor(number / PART_SIZE);

/** The numbers and the sequences of a folder. A change to one message costs the same however many there are. */
export class FolderListing {
  #numbers: number[] = [];
  /** As they are written, so they may hold numbers that are no message. */
  #sequences: ReadonlyMap<string, RangeList> = new Map();
  /** For the sequences that someone has asked about. */
  readonly #counts = new Map<string, number>();

  /** `changed` is told of each message that comes, goes, or changes its sequences. */
  constructor(private readonly changed: (number: number) => void) {}

  /** Ascending. The array changes with the folder. */
  get numbers(): readonly number[] {
    return this.#numbers;
  }

  get sequenceNames(): string[] {
    return [...this.#sequences.keys()];
  }

  sequencesOf(number: number): string[] {
    return [...this.#sequences].filter(([, list]) => list.has(number)).map(([name]) => name);
  }

  membersOf(sequence: string): number[] {
    return [...this.#among(this.#sequences.get(sequence) ?? RangeList.EMPTY)];
  }

  countIn(sequence: string): number {
    const count = this.#counts.get(sequence) ?? this.membersOf(sequence).length;
    this.#counts.set(sequence, count);
    return count;
  }

  *#among(list: RangeList): Generator<number> {
    const numbers = this.#numbers;
    for (const [low, high] of list.spans()) {
      for (let at = indexFrom(numbers, low); (numbers[at] ?? Number.POSITIVE_INFINITY) <= high; at++)
        yield numbers[at] ?? 0;
    }
  }

  /** Returns whether that is news. */
  setListed(number: number, isListed: boolean): boolean {
    const at = indexFrom(this.#numbers, number);
    if ((this.#numbers[at] === number) === isListed) return false;
    if (isListed) this.#numbers.splice(at, 0, number);
    else this.#numbers.splice(at, 1);
    for (const [sequence, count] of this.#counts) {
      if (this.#sequences.get(sequence)?.has(number)) this.#counts.set(sequence, count + (isListed ? 1 : -1));
    }
    this.changed(number);
    return true;
  }

  /** `numbers` ascend. Gives those that are no longer listed. */
  async replaceNumbers(numbers: number[]): Promise<number[]> {
    const before = this.#numbers;
    const departed: number[] = [];
    this.#numbers = numbers;
    this.#counts.clear();
    for (let was = 0, is = 0, steps = 1; was < before.length || is < numbers.length; steps++) {
      const number = Math.min(before[was] ?? Number.POSITIVE_INFINITY, numbers[is] ?? Number.POSITIVE_INFINITY);
      if (before[was] !== numbers[is]) this.changed(number);
      if (numbers[is] === number) is++;
      else departed.push(number);
      if (before[was] === number) was++;
      if (steps % STEPS_PER_PAUSE === 0) await giveWay();
    }
    return departed;
  }

  async replaceSequences(after: ReadonlyMap<string, RangeList>): Promise<void> {
    const before = this.#sequences;
    this.#sequences = after;
    for (const name of new Set([...before.keys(), ...after.keys()])) {
      const list = after.get(name) ?? RangeList.EMPTY;
      let steps = 0;
      for (const number of this.#among(list.differenceFrom(before.get(name) ?? RangeList.EMPTY))) {
        const count = this.#counts.get(name);
        if (count !== undefined) this.#counts.set(name, count + (list.has(number) ? 1 : -1));
        this.changed(number);
        if (++steps % STEPS_PER_PAUSE === 0) await giveWay();
      }
      await giveWay();
    }
  }

  part(part: number): LoggedPart {
    const [low, high] = [part * PART_SIZE, (part + 1) * PART_SIZE - 1];
    const numbers = this.#numbers.slice(indexFrom(this.#numbers, low), indexFrom(this.#numbers, high + 1));
    const sequences = [...this.#sequences].map(([name, list]) => [name, list.between(low, high).text]);
    return { part, numbers: formatRanges(numbers), sequences: JSON.stringify(sequences.filter(([, text]) => text)) };
  }

  /** Starts from what clients were last told. The parts ascend. */
  async restore(parts: readonly LoggedPart[]): Promise<void> {
    const texts = new Map<string, string>();
    for (const { numbers, sequences } of parts) {
      this.#numbers.push(...parseRanges(numbers));
      for (const [name, text] of JSON.parse(sequences) as [string, string][]) {
        texts.set(name, texts.has(name) ? `${texts.get(name)} ${text}` : text);
      }
      await giveWay();
    }
    this.#sequences = new Map([...texts].map(([name, text]) => [name, RangeList.parse(text)]));
  }
}
