import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { withWholeMessage } from '@mailhouse/store/whole-message';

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

  /** Reads `content` to its end, and lends it for the length of `use`. */
  withMessage<T>(content: AsyncIterable<Uint8Array>, use: (message: ByteSource) => Promise<T>): Promise<T> {
    return withWholeMessage(this.#directory, content, use);
  }
}
