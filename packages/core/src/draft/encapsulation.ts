// RFC 934: forwarded messages stand between lines that start with a dash.

export interface Digest {
  list: string;
  volume: number;
  issue: number;
}

/** The text that goes before each of the messages, by its index, and after the last. */
export interface Boundaries {
  before(index: number): string;
  after: string;
}

const LF = 0x0a;
const DASH = 0x2d;
const STUFFING = Uint8Array.of(DASH, 0x20);

export function forwardBoundaries(count: number): Boundaries {
  const title = `Forwarded Message${count > 1 ? 's' : ''}`;
  return {
    before: (index) => `\n------- ${index === 0 ? title : `Message ${index + 1}`}\n\n`,
    after: `\n------- End of ${title}\n`,
  };
}

/** As in nmh, the first rule is longer above messages that went through a filter. */
export function digestBoundaries({ list, volume, issue }: Digest, isFiltered: boolean): Boundaries {
  const rule = (length: number) => `\n${'-'.repeat(length)}\n\n`;
  const trailer = `End of ${list} Digest [Volume ${volume} Issue ${issue}]`;
  return {
    before: (index) => rule(index > 0 ? 30 : isFiltered ? 70 : 60),
    after: `${rule(30)}${trailer}\n${'*'.repeat(trailer.length)}\n`,
  };
}

/** Puts "- " before each line that starts with a dash, so that it can't be taken for a boundary. */
export function* stuffDashes(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  let previous: number | undefined = LF;
  for (const chunk of chunks) {
    let start = 0;
    for (let at = chunk.indexOf(DASH); at >= 0; at = chunk.indexOf(DASH, at + 1)) {
      if ((at === 0 ? previous : chunk[at - 1]) !== LF) continue;
      yield chunk.subarray(start, at);
      yield STUFFING;
      start = at;
    }
    yield chunk.subarray(start);
    previous = chunk.at(-1) ?? previous;
  }
}
