import { closeSync, fstatSync, ftruncateSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { syncDirectory, writeAndSync, writeChunks } from '../durable-file.ts';
import { type LockMethod, withLock } from '../locking/lock.ts';
import { attempt, systemError, tolerate } from '../system-error.ts';
import { readLatin1 } from './lines.ts';
import { detectFormat, type MaildropFormat } from './split.ts';

interface AppendOptions {
  format: MaildropFormat;
  lockMethod: LockMethod;
  /** For a file that has to be made. */
  mode: number;
}

/** Reads through the locked descriptor, because a file that is opened again may be another one. */
function descriptorSource(fd: number): ByteSource {
  const read = (start: number, end: number) => {
    const buffer = Buffer.alloc(end - start);
    return buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, start));
  };
  return { size: fstatSync(fd).size, read };
}

/** The line ends that must come first, for the last message and the next to be told apart. */
function missingLineEnds(file: ByteSource, format: MaildropFormat): Uint8Array {
  const tail = file.size === 0 ? '\n\n' : readLatin1(file, file.size - 3, file.size);
  const present = /\n\r?\n$/.test(tail) ? 2 : Number(tail.endsWith('\n'));
  return Buffer.from('\n'.repeat(Math.max((format === 'mbox' ? 2 : 1) - present, 0)));
}

async function appendLocked(fd: number, path: string, chunks: Iterable<Uint8Array>, format: MaildropFormat) {
  const file = descriptorSource(fd);
  const found = detectFormat(file);
  if (file.size > 0 && found !== format) {
    const reason = found ? `it is in ${found} format, not ${format}` : `it is not in ${format} format`;
    throw new MailhouseError('invalid', `unable to add to ${path}: ${reason}`);
  }
  try {
    const lineEnds = missingLineEnds(file, format);
    writeChunks(fd, [lineEnds], file.size);
    await writeAndSync(fd, chunks, file.size + lineEnds.length);
  } catch (error) {
    ftruncateSync(fd, file.size);
    throw error;
  }
  if (file.size === 0) tolerate(['EACCES'], () => syncDirectory(dirname(path)));
}

/** A pipe or a device, such as /dev/stdout, can be neither locked nor cut back. */
function writeToStream(path: string, chunks: Iterable<Uint8Array>): void {
  const fd = attempt(`unable to open ${path}`, () => openSync(path, 'a'));
  try {
    for (const chunk of chunks) for (let done = 0; done < chunk.length; ) done += writeSync(fd, chunk, done);
  } finally {
    closeSync(fd);
  }
}

/** Adds packed messages to the end of a maildrop, under its lock. If it throws, the file is as it was. */
export async function appendToMaildrop(path: string, chunks: Iterable<Uint8Array>, options: AppendOptions) {
  const failure = `unable to write ${path}`;
  const stats = attempt(`unable to open ${path}`, () => statSync(path, { throwIfNoEntry: false }));
  if (stats && !stats.isFile()) return attempt(failure, () => writeToStream(path, chunks));
  await withLock(
    path,
    options.lockMethod,
    async (lock) => {
      try {
        await appendLocked(lock.descriptor(), path, chunks, options.format);
      } catch (error) {
        throw systemError(failure, error);
      }
    },
    options.mode,
  );
}
