import { spansOf } from './ranges.ts';

/** Ascending: the first number of each run, then the first number after it. */
type Edges = number[];

/** Two long texts are compared in pieces of this length, which the engine does at the speed of memory. */
const PIECE = 512;

/**
 * An unchanging set of message numbers, kept as its text in a sequence file: "1-3 7". A question or a change reads only
 * the words around the numbers that it is about, so it costs about the same however long the text is.
 */
export class RangeList {
  static readonly EMPTY = new RangeList('');

  /** In `text` the ranges ascend, none touches the next, and one space parts them. */
  private constructor(readonly text: string) {}

  /** Takes ranges in any order. Words that are no range are passed over, as nmh does. */
  static parse(text: string): RangeList {
    return new RangeList(format(plainEdges(text) ?? edgesOf(spansOf(text))));
  }

  static of(numbers: Iterable<number>): RangeList {
    return new RangeList(format(edgesOf(Array.from(numbers, (number) => [number, number]))));
  }

  get highest(): number | undefined {
    return this.text ? Number(/\d+$/.exec(this.text.slice(-20))) : undefined;
  }

  has(number: number): boolean {
    const at = this.#wordFrom(number);
    return at < this.text.length && Number.parseInt(this.text.slice(at, at + 20), 10) <= number;
  }

  /** The low and high end of each range. */
  *spans(): Generator<[number, number]> {
    const edges = plainEdges(this.text) ?? [];
    for (let at = 0; at < edges.length; at += 2) yield [edges[at] ?? 0, (edges[at + 1] ?? 0) - 1];
  }

  /** The members from `low` to `high`. */
  between(low: number, high: number): RangeList {
    const edges = plainEdges(this.text.slice(this.#wordFrom(low), this.#endOfWord(this.#wordFrom(high)))) ?? [];
    const cut: Edges = [];
    for (const edge of edges) addEdge(cut, Math.min(Math.max(edge, low), high + 1));
    return new RangeList(format(cut));
  }

  /** With each of `numbers` taken out if it is a member, and put in if it is not. */
  toggled(numbers: readonly number[]): RangeList {
    const flips = edgesOf(numbers.map((number) => [number, number]));
    if (flips.length === 0) return this;
    const start = this.#wordFrom((flips[0] ?? 0) - 1);
    const end = this.#endOfWord(this.#wordFrom(flips.at(-1) ?? 0));
    const middle = format(inOneOnly(plainEdges(this.text.slice(start, end)) ?? [], flips));
    const parts = [this.text.slice(0, Math.max(0, start - 1)), middle, this.text.slice(end + 1)];
    return new RangeList(parts.filter(Boolean).join(' '));
  }

  /** The numbers that are in only one of the two lists. */
  differenceFrom({ text: other }: RangeList): RangeList {
    const { text } = this;
    if (text === other) return RangeList.EMPTY;
    const shorter = Math.min(text.length, other.length);
    let [head, tail] = [0, 0];
    const agree = (from: number, to?: number) => text.slice(from, to) === other.slice(from, to);
    while (head + PIECE < shorter && agree(head, head + PIECE)) head += PIECE;
    while (head + tail + PIECE < shorter && agree(-tail - PIECE, -tail || undefined)) tail += PIECE;
    // Only whole words are left out.
    head = text.slice(0, head).lastIndexOf(' ') + 1;
    const space = text.indexOf(' ', text.length - tail);
    tail = space < 0 ? 0 : text.length - space;
    const middleOf = (whole: string) => plainEdges(whole.slice(head, whole.length - tail)) ?? [];
    return new RangeList(format(inOneOnly(middleOf(text), middleOf(other))));
  }

  /** Where the first range starts that ends at `number` or above. Past the end of the text if there is none. */
  #wordFrom(number: number): number {
    const { text } = this;
    let [low, high] = [0, text.length];
    while (low < high) {
      const start = text.lastIndexOf(' ', ((low + high) >>> 1) - 1) + 1;
      const end = this.#endOfWord(start);
      const word = text.slice(start, end);
      if (Number(word.slice(word.indexOf('-') + 1)) < number) low = end + 1;
      else high = start;
    }
    return low;
  }

  #endOfWord(start: number): number {
    const space = this.text.indexOf(' ', start);
    return space < 0 ? this.text.length : space;
  }
}

/** A run that ends where the next starts is one with it. */
function addEdge(edges: Edges, edge: number): void {
  if (edges[edges.length - 1] === edge) edges.pop();
  else edges.push(edge);
}

/** The quick way, for ranges that ascend with one space between them. Undefined for any other text. */
function plainEdges(text: string): Edges | undefined {
  const edges: Edges = [];
  let low: number | undefined;
  let number = 0;
  for (let at = 0; text && at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 0x20;
    if (code >= 0x30 && code <= 0x39) {
      number = number * 10 + (code - 0x30);
      continue;
    }
    if (code === 0x2d && low === undefined) low = number;
    else {
      low ??= number;
      const least = edges[edges.length - 1] ?? 1;
      if (code !== 0x20 || low < least || number < low || number >= Number.MAX_SAFE_INTEGER) return undefined;
      addEdge(edges, low);
      edges.push(number + 1);
      low = undefined;
    }
    number = 0;
  }
  return edges;
}

function edgesOf(spans: [number, number][]): Edges {
  const edges: Edges = [];
  for (const [first, high] of spans.sort((a, b) => a[0] - b[0])) {
    const low = Math.max(first, edges.at(-1) ?? 1);
    if (low > high) continue;
    addEdge(edges, low);
    edges.push(high + 1);
  }
  return edges;
}

function inOneOnly(one: Edges, other: Edges): Edges {
  const edges: Edges = [];
  for (let a = 0, b = 0; a < one.length || b < other.length; ) {
    const isFirst = (one[a] ?? Number.POSITIVE_INFINITY) < (other[b] ?? Number.POSITIVE_INFINITY);
    addEdge(edges, (isFirst ? one[a++] : other[b++]) ?? 0);
  }
  return edges;
}

function format(edges: Edges): string {
  const words: string[] = [];
  for (let at = 0; at < edges.length; at += 2) {
    const high = (edges[at + 1] ?? 0) - 1;
    words.push(edges[at] === high ? `${high}` : `${edges[at]}-${high}`);
  }
  return words.join(' ');
}
