import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { giveWay } from './slices.ts';

const CHUNK_BYTES = 256 * 1024;

/** Whether two messages are the same in all their bytes. Large ones are compared in slices. */
export async function haveSameBytes(one: ByteSource, other: ByteSource): Promise<boolean> {
  if (one.size !== other.size) return false;
  for (let at = 0; at < one.size; at += CHUNK_BYTES) {
    if (Buffer.compare(one.read(at, at + CHUNK_BYTES), other.read(at, at + CHUNK_BYTES)) !== 0) return false;
    await giveWay();
  }
  return true;
}
