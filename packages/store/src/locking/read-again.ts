import { fstatSync, readSync } from 'node:fs';

/** Shared by this thread's reads. A new buffer for each look at a long sequence file keeps the collector busy. */
let scratch = new Uint8Array();

/** All the bytes of an open file. Gives `known` itself if they are the same. */
export function readAgain(fd: number, known?: Uint8Array): Uint8Array {
  const { size } = fstatSync(fd);
  const isLikelyKnown = known?.length === size;
  if (isLikelyKnown && scratch.length < size) scratch = new Uint8Array(2 * size);
  const buffer = isLikelyKnown ? scratch : Buffer.allocUnsafe(size);
  const bytes = buffer.subarray(0, readSync(fd, buffer, 0, size, 0));
  if (!isLikelyKnown) return bytes;
  return Buffer.compare(bytes, known) === 0 ? known : Buffer.from(bytes);
}
