import { readSync } from 'node:fs';
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { temporaryPath } from './durable-file.ts';
import { attempt, systemError } from './system-error.ts';

/** A larger message waits in a file, which is written in steps of this size. */
const IN_MEMORY_BYTES = 256 * 1024;
const FAILURE = 'The message could not be spooled';

const failed = (error: unknown) => Promise.reject(systemError(FAILURE, error));

/** The file has no name, so nothing is left of it if this thread dies. */
async function openNameless(directory: string): Promise<FileHandle> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const path = temporaryPath(directory);
  return open(path, 'ax+', 0o600).finally(() => rm(path, { force: true }));
}

function fileSource(file: FileHandle, size: number): ByteSource {
  return {
    size,
    read(start, end) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - start));
      const length = attempt(FAILURE, () => readSync(file.fd, bytes, 0, bytes.length, start));
      return bytes.subarray(0, length);
    },
  };
}

/** Reads a stream to its end, and lends it as a message that can be read in any order. A large one lies in `directory`. */
export async function withWholeMessage<T>(
  directory: string,
  content: AsyncIterable<Uint8Array>,
  use: (message: ByteSource) => Promise<T>,
): Promise<T> {
  const held: Uint8Array[] = [];
  let [size, written] = [0, 0];
  let file: FileHandle | undefined;
  const write = async () => {
    file ??= await openNameless(directory);
    await file.appendFile(Buffer.concat(held.splice(0)));
    written = size;
  };
  try {
    for await (const piece of content) {
      held.push(piece);
      size += piece.length;
      if (size - written > IN_MEMORY_BYTES) await write().catch(failed);
    }
    if (!file) return await use(bytesSource(Buffer.concat(held)));
    await write().catch(failed);
    return await use(fileSource(file, size));
  } finally {
    await file?.close();
  }
}
