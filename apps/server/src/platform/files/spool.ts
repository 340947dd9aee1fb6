import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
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

  /** Lends a path at which there is no file yet. */
  async withPath<T>(use: (path: string) => Promise<T>): Promise<T> {
    const path = join(this.#directory, randomUUID());
    try {
      return await use(path);
    } finally {
      await rm(path, { recursive: true, force: true });
    }
  }

  withFile<T>(
    content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    use: (path: string) => Promise<T>,
  ): Promise<T> {
    return this.withPath(async (path) => {
      await writeFile(path, content, { flag: 'wx', mode: 0o600 }).catch((cause) => {
        throw systemError('The message could not be spooled', cause);
      });
      return use(path);
    });
  }
}
