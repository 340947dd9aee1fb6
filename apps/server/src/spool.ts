import { randomUUID } from 'node:crypto';
import { createWriteStream, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { MailhouseError } from '@mailhouse/core/errors';

/** Files for messages on their way, which may be too large for memory. None is the only copy of anything. */
export class Spool {
  readonly #directory: string;

  constructor(dataDirectory: string) {
    this.#directory = join(dataDirectory, 'spool');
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
      rmSync(path, { force: true });
    }
  }

  withFile<T>(
    content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    use: (path: string) => Promise<T>,
  ): Promise<T> {
    return this.withPath(async (path) => {
      await pipeline(content, createWriteStream(path, { flags: 'wx', mode: 0o600 })).catch((cause: Error) => {
        throw 'syscall' in cause
          ? new MailhouseError('system', `The message could not be spooled: ${cause.message}`)
          : cause;
      });
      return use(path);
    });
  }
}
