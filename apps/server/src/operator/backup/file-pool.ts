import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  fstatSync,
  futimesSync,
  linkSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { NO_LINK, syncFiles, temporaryPath, writeFully } from '@mailhouse/store/durable-file';
import { tolerate } from '@mailhouse/store/system-error';
import { GONE, identityOf } from './listing.ts';

const CHUNK_BYTES = 1024 * 1024;

/** Copies of files, known by identity and not by name, so that one which is refiled or renumbered is copied once. */
export class FilePool {
  readonly #directory: string;
  readonly #copies = new Map<string, { path: string; sum: string; placedAt?: Buffer }>();
  readonly #chunk = Buffer.allocUnsafe(CHUNK_BYTES);

  constructor(parent: string) {
    this.#directory = temporaryPath(parent);
    mkdirSync(this.#directory, 0o700);
  }

  /** False if the file at `source` is no longer the one that `identity` names. */
  take(source: Buffer, identity: string): boolean {
    if (this.#copies.has(identity)) return true;
    const from = tolerate(GONE, () =>
      openSync(source, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK),
    );
    if (from === undefined) return false;
    try {
      const isSame = () => identityOf(fstatSync(from, { bigint: true })) === identity;
      const path = `${this.#directory}/${this.#copies.size}`;
      const sum = isSame() && this.#copy(from, path);
      if (!sum || !isSame()) return false;
      this.#copies.set(identity, { path, sum });
      return true;
    } finally {
      closeSync(from);
    }
  }

  #copy(from: number, path: string): string {
    const { size, mode, atimeMs, mtimeMs } = fstatSync(from);
    const hash = createHash('sha256');
    const to = openSync(path, 'w', 0o600);
    try {
      for (let at = 0, length = 1; at < size && length > 0; at += length) {
        length = readSync(from, this.#chunk, 0, CHUNK_BYTES, at);
        hash.update(this.#chunk.subarray(0, length));
        writeFully(to, this.#chunk.subarray(0, length), at);
      }
      tolerate(['EPERM', 'ENOTSUP'], () => fchmodSync(to, (mode & 0o777) | 0o400));
      // scan and sortm use the file's time for a message with no Date.
      futimesSync(to, atimeMs / 1000, mtimeMs / 1000);
    } finally {
      closeSync(to);
    }
    return hash.digest('hex');
  }

  sync(): Promise<void> {
    return syncFiles([...this.#copies.values()].map(({ path }) => path));
  }

  /** Gives a copy a name, or a further one. Returns its SHA-256, or undefined if it was never taken. */
  place(identity: string, target: Buffer): string | undefined {
    const copy = this.#copies.get(identity);
    if (!copy) return undefined;
    const { placedAt } = copy;
    if (!placedAt) renameSync(copy.path, target);
    else if (!tolerate(NO_LINK, () => linkSync(placedAt, target) ?? true)) copyFileSync(placedAt, target);
    copy.placedAt = target;
    return copy.sum;
  }

  remove(): void {
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
