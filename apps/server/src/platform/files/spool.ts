import { randomUUID } from 'node:crypto';
import { createWriteStream, mkdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type MessageFile, openMessageFile } from '@mailhouse/store/message-file';
import { systemError } from '@mailhouse/store/system-error';

/** Files for messages on their way, which may be too large for memory. None is the only copy of anything. */
export class Spool {
  readonly #directory: string;

  constructor(cacheDirectory: string) {
    this.#directory = join(cacheDirectory, 'spool');
    mkdirSync(this.#directory, { recursive: true, mode: 0o700 });
  }

  /** Removes what a killed server left. */
  clear(): void {
    rmSync(this.#directory, { recursive: true, force: true });
    mkdirSync(this.#directory, { mode: 0o700 });
  }

  /** Writes `content` to a file, and lends that for the length of `use`. */
  async withFile<T>(content: AsyncIterable<Uint8Array>, use: (file: MessageFile) => Promise<T>): Promise<T> {
    const path = join(this.#directory, randomUUID());
    try {
      await pipeline(content, createWriteStream(path, { flags: 'wx', mode: 0o600 })).catch((cause) => {
        throw systemError('The message could not be spooled', cause);
      });
      const file = openMessageFile(path);
      return await use(file).finally(() => file.close());
    } finally {
      await rm(path, { force: true });
    }
  }
}
