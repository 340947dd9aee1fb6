import { closeSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { temporaryPath, writeFully } from '@mailhouse/store/durable-file';
import { attempt } from '@mailhouse/store/system-error';
import type { Mount } from '../opening/owner.ts';
import type { Bytes } from '../wire/streams.ts';

/** A larger message waits in a file. */
const IN_MEMORY_BYTES = 1024 * 1024;
const FAILURE = 'The message could not be spooled';

/** The file has no name, so nothing is left of it if this thread dies. */
function openNameless(directory: string): number {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const path = temporaryPath(directory);
  const fd = openSync(path, 'wx+', 0o600);
  rmSync(path);
  return fd;
}

function fileSource(fd: number, size: number): ByteSource {
  return {
    size,
    read(start, end) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - start));
      return bytes.subarray(
        0,
        attempt(FAILURE, () => readSync(fd, bytes, 0, bytes.length, start)),
      );
    },
  };
}

/** Reads a stream to its end, and lends it as a message that can be read in any order. */
export async function withWholeMessage<T>(
  { scratch }: Mount,
  content: Bytes,
  use: (message: ByteSource) => Promise<T>,
) {
  const pieces: Uint8Array[] = [];
  let [size, written] = [0, 0];
  let fd: number | undefined;
  try {
    for await (const piece of content) {
      pieces.push(piece);
      size += piece.length;
      if (size <= IN_MEMORY_BYTES) continue;
      attempt(FAILURE, () => {
        fd ??= openNameless(scratch);
        for (const each of pieces.splice(0)) {
          writeFully(fd, each, written);
          written += each.length;
        }
      });
    }
    return await use(fd === undefined ? bytesSource(Buffer.concat(pieces)) : fileSource(fd, size));
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
