import { MailhouseError } from '@mailhouse/core/errors';
import type { Packet } from './packets.ts';

// On a socket each packet is a frame: the length of its text, the length of its bytes plus one or 0 for none, and then
// the two. The lengths have four bytes each, high byte first.

const HEAD_BYTES = 8;
/** The other end could otherwise make this one hold whatever it likes. The keys of a million messages fit. */
export const MOST_FRAME_BYTES = 64 * 1024 * 1024;

function checkSize(size: number): void {
  if (size <= MOST_FRAME_BYTES) return;
  throw new MailhouseError(
    'limit',
    `This is over the ${MOST_FRAME_BYTES / 2 ** 20} MiB that an agent can pass at once.`,
  );
}

export function frameOf({ text, bytes }: Packet): Buffer {
  const textLength = Buffer.byteLength(text);
  checkSize(textLength + (bytes?.length ?? 0));
  const frame = Buffer.allocUnsafe(HEAD_BYTES + textLength + (bytes?.length ?? 0));
  frame.writeUInt32BE(textLength, 0);
  frame.writeUInt32BE(bytes ? bytes.length + 1 : 0, 4);
  frame.write(text, HEAD_BYTES);
  if (bytes) frame.set(bytes, HEAD_BYTES + textLength);
  return frame;
}

/** Cuts the chunks of a socket into packets. */
export class FrameReader {
  #chunks: Buffer[] = [];
  #length = 0;
  /** How many bytes it takes to get any further. */
  #needed = HEAD_BYTES;

  /** Throws for a frame that is too large, before it has come. */
  *read(chunk: Buffer): Generator<Packet> {
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    while (this.#length >= this.#needed) {
      const [only] = this.#chunks;
      const held = only?.length === this.#length ? only : Buffer.concat(this.#chunks);
      const textEnd = HEAD_BYTES + held.readUInt32BE(0);
      const bytesMark = held.readUInt32BE(4);
      const end = textEnd + Math.max(0, bytesMark - 1);
      checkSize(end - HEAD_BYTES);
      const isWhole = end <= held.length;
      const rest = isWhole ? held.subarray(end) : held;
      this.#chunks = rest.length > 0 ? [rest] : [];
      this.#length = rest.length;
      this.#needed = isWhole ? HEAD_BYTES : end;
      if (!isWhole) return;
      yield {
        text: held.toString('utf8', HEAD_BYTES, textEnd),
        bytes: bytesMark > 0 ? held.subarray(textEnd, end) : undefined,
      };
    }
  }
}
