import { closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { messagePath, openMessage } from './message-file.ts';
import { attempt } from './system-error.ts';
import { folderPath, type Tree } from './tree.ts';

export interface SkimmedMessage extends ByteSource {
  /** Seconds since 1970. */
  modified(): number;
  close(): void;
}

const BUFFER_BYTES = 32 * 1024;

/**
 * Opens the messages of a folder one after another. Most fit one buffer, which saves a stat and an allocation for
 * each. The bytes of a message are good only until the next is opened.
 */
export function skimmer(tree: Tree, folder: string): (number: number) => SkimmedMessage {
  const directory = folderPath(tree, folder);
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  return (number) => {
    const path = tree.confined ? messagePath(tree, folder, number) : `${directory}/${number}`;
    const size = readStart(path, buffer);
    if (size > 0 && size < BUFFER_BYTES) return new SmallMessage(buffer, size, path);
    const file = openMessage(tree, folder, number);
    return Object.assign(file, { modified: () => Math.floor(file.stats.mtimeMs / 1000) });
  };
}

/** 0 for any failure, which `openMessage` then puts into words. */
function readStart(path: string, buffer: Uint8Array): number {
  let fd: number | undefined;
  try {
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return readSync(fd, buffer, 0, buffer.length, 0);
  } catch {
    return 0;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

class SmallMessage implements SkimmedMessage {
  constructor(
    private readonly buffer: Uint8Array,
    readonly size: number,
    private readonly path: string,
  ) {}

  read(start: number, end: number): Uint8Array {
    return this.buffer.subarray(start, Math.min(end, this.size));
  }

  modified(): number {
    return Math.floor(attempt(`unable to read ${this.path}`, () => statSync(this.path)).mtimeMs / 1000);
  }

  close(): void {}
}
