import { closeSync, constants, fstatSync, lstatSync, openSync, readSync, type Stats } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { systemError } from './system-error.ts';
import { confine, folderPath, type Tree } from './tree.ts';

export interface MessageFile extends ByteSource {
  readonly stats: Stats;
  close(): void;
}

export function messagePath(tree: Tree, folder: string, number: number): string {
  if (!Number.isSafeInteger(number) || number < 1) throw new MailhouseError('invalid', `bad message number ${number}`);
  const path = `${folderPath(tree, folder)}/${number}`;
  // The folder has been checked, so only a link can lead outside.
  return tree.confined && mayBeLink(path) ? confine(tree, path) : path;
}

function mayBeLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return true;
  }
}

/** The name with a comma in front, which a removed message gets. */
export function backupPath(path: string): string {
  return path.replace(/[^/]*$/, ',$&');
}

export const isBackupPath = (path: string) => /(?:^|\/),\d+$/.test(path);

/** The caller closes it. */
export function openMessage(tree: Tree, folder: string, number: number): MessageFile {
  return openMessageFile(messagePath(tree, folder, number), `message ${number}`);
}

/** Opens any regular file as a message. `name` is for error messages. The path is not checked against a tree. */
export function openMessageFile(path: string, name = path): MessageFile {
  let fd: number | undefined;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(fd);
    if (stats.isFile()) return new OpenFile(fd, stats, name);
    const reason = stats.isDirectory() ? 'Is a directory' : 'Not a regular file';
    throw new MailhouseError('system', `unable to read ${name}: ${reason}`);
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    throw systemError(`unable to open ${name}`, error);
  }
}

class OpenFile implements MessageFile {
  readonly size: number;
  /** The last read from the start of the file: the header and the start of the body are asked for repeatedly. */
  private head: Uint8Array | undefined;

  constructor(
    private fd: number | undefined,
    readonly stats: Stats,
    private readonly name: string,
  ) {
    this.size = stats.size;
  }

  read(start: number, wantedEnd: number): Uint8Array {
    const end = Math.max(start, Math.min(wantedEnd, this.size));
    if (this.head && end <= this.head.length) return this.head.subarray(start, end);
    // The descriptor may belong to another file by now.
    if (this.fd === undefined) throw new Error(`${this.name} was read after it was closed`);
    const buffer = Buffer.allocUnsafe(end - start);
    let length = 0;
    try {
      for (let count = 1; count > 0 && length < buffer.length; length += count) {
        count = readSync(this.fd, buffer, length, buffer.length - length, start + length);
      }
    } catch (error) {
      throw systemError(`unable to read ${this.name}`, error);
    }
    const bytes = length === buffer.length ? buffer : buffer.subarray(0, length);
    if (start === 0) this.head = bytes;
    return bytes;
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
