import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { tolerate } from '@mailhouse/store/system-error';
import type { Leftovers } from '../transfer/leftovers.ts';
import { GONE, identityOf } from './listing.ts';
import type { Part, Piece } from './pieces.ts';

/** Each piece costs a round trip, so small files travel together. */
const PIECE_BYTES = 512 * 1024;
const MOST_PARTS = 1000;

/** Reads files into pieces. They are known by identity, so one that is refiled or renumbered is read once. */
export class FileContents {
  /** The number in the stream of each file that was read whole, by its identity. */
  readonly numbers = new Map<string, number>();
  #count = 0;
  #parts: Part[] = [];
  #bytes = Buffer.allocUnsafe(PIECE_BYTES);
  #length = 0;

  constructor(readonly leftovers?: Leftovers) {}

  /** Returns false if the file at `path` is no longer the one that `identity` names. */
  *read(path: Buffer, identity: string): Generator<Piece, boolean> {
    const fd = tolerate(GONE, () => openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK));
    if (fd === undefined) return false;
    try {
      const stats = fstatSync(fd, { bigint: true });
      if (identityOf(stats) !== identity) return false;
      const [file, size] = [this.#count++, Number(stats.size)];
      let part: Part;
      let at = 0;
      do {
        if (this.#length === PIECE_BYTES || this.#parts.length === MOST_PARTS) yield* this.flush();
        const wanted = Math.min(size - at, PIECE_BYTES - this.#length);
        part = { file, length: readSync(fd, this.#bytes, this.#length, wanted, at) };
        this.#parts.push(part);
        this.#length += part.length;
        at += part.length;
      } while (at < size && part.length > 0);
      if (at < size || identityOf(fstatSync(fd, { bigint: true })) !== identity) return false;
      const milliseconds = (nanoseconds: bigint) => Number(nanoseconds / 1000n) / 1000;
      const [accessedAt, modifiedAt] = [milliseconds(stats.atimeNs), milliseconds(stats.mtimeNs)];
      part.end = { mode: Number(stats.mode), accessedAt, modifiedAt };
      this.numbers.set(identity, file);
      return true;
    } finally {
      closeSync(fd);
    }
  }

  *flush(): Generator<Piece> {
    if (this.#parts.length === 0) return;
    const [parts, bytes] = [this.#parts, this.#bytes.subarray(0, this.#length)];
    [this.#parts, this.#bytes, this.#length] = [[], Buffer.allocUnsafe(PIECE_BYTES), 0];
    this.leftovers?.read(bytes);
    yield { is: 'contents', parts };
    yield bytes;
  }
}
