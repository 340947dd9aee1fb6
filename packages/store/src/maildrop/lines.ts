import type { ByteSource } from '@mailhouse/core/message/byte-source';

const LF = 0x0a;
const CHUNK_BYTES = 1024 * 1024;

/** Where `text` stands at the start of a line, from `start` on. The file is read in chunks, whatever its size. */
export function* lineStartsWith(source: ByteSource, text: string, start = 0): Generator<number> {
  for (let from = start; from < source.size; from += CHUNK_BYTES) {
    const base = Math.max(from - 1, start);
    const chunk = bufferOf(source.read(base, from + CHUNK_BYTES + text.length - 1));
    for (let at = chunk.indexOf(text, from - base, 'latin1'); at >= 0; at = chunk.indexOf(text, at + 1, 'latin1')) {
      if (base + at === start || chunk[at - 1] === LF) yield base + at;
    }
  }
}

/** The bytes as ISO 8859-1, in which an index is an offset. */
export function readLatin1(source: ByteSource, start: number, end: number): string {
  return bufferOf(source.read(Math.max(start, 0), end)).toString('latin1');
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
