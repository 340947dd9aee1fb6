import { createHash, type Hash } from 'node:crypto';
import {
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  futimesSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Part } from '@mailhouse/mailbox/snapshot/pieces';
import { NO_LINK, syncFiles, temporaryPath, writeFully } from '@mailhouse/store/durable-file';
import { tolerate } from '@mailhouse/store/system-error';

/** The fault is the tree's, or that of whoever serves it, and not the backup's. */
export class BadSnapshot extends MailhouseError {
  constructor(reason: string) {
    super('invalid', reason);
  }
}

/** The files of a snapshot, which wait under their numbers until their names come. */
export class FilePool {
  readonly #directory: string;
  readonly #copies = new Map<number, { sum: string; placedAt?: Buffer }>();
  #unsynced: string[] = [];
  #writing: { file: number; fd: number; size: number; hash: Hash } | undefined;
  #lastFile = -1;

  constructor(parent: string) {
    this.#directory = temporaryPath(parent);
    mkdirSync(this.#directory, 0o700);
  }

  write({ file, end }: Part, bytes: Uint8Array): void {
    const path = `${this.#directory}/${file}`;
    if (this.#writing?.file !== file) {
      if (file <= this.#lastFile) throw new BadSnapshot('its files came out of order');
      this.#close();
      this.#lastFile = file;
      this.#writing = { file, fd: openSync(path, 'wx', 0o600), size: 0, hash: createHash('sha256') };
    }
    const { fd, hash, size } = this.#writing;
    writeFully(fd, bytes, size);
    hash.update(bytes);
    this.#writing.size += bytes.length;
    if (!end) return;
    tolerate(['EPERM', 'ENOTSUP'], () => fchmodSync(fd, (end.mode & 0o777) | 0o400));
    // scan and sortm use the file's time for a message with no Date.
    tolerate(['EINVAL', 'EOVERFLOW'], () => futimesSync(fd, end.accessedAt / 1000, end.modifiedAt / 1000));
    this.#close();
    this.#copies.set(file, { sum: hash.digest('hex') });
    this.#unsynced.push(path);
  }

  #close(): void {
    const fd = this.#writing?.fd;
    this.#writing = undefined;
    if (fd !== undefined) closeSync(fd);
  }

  sync(): Promise<void> {
    return syncFiles(this.#unsynced.splice(0));
  }

  /** Gives a file a name, or a further one, and returns its SHA-256. */
  place(file: number, target: Buffer): string {
    const copy = this.#copies.get(file);
    if (!copy) throw new BadSnapshot('it names a file that it never sent');
    const { placedAt } = copy;
    if (!placedAt) renameSync(`${this.#directory}/${file}`, target);
    else if (!tolerate(NO_LINK, () => linkSync(placedAt, target) ?? true)) {
      copyFileSync(placedAt, target, constants.COPYFILE_EXCL);
    }
    copy.placedAt = target;
    return copy.sum;
  }

  remove(): void {
    this.#close();
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
