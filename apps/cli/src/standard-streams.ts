import { readSync, writeSync } from 'node:fs';
import { decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { errorCode, systemError } from '@mailhouse/store/system-error';

// Plain descriptors: process.stdout is slow to load, and would queue the whole of a long listing in memory.

const BUFFER_CHARACTERS = 32 * 1024;
/** What a shell reports for a program ended by SIGPIPE. */
const CLOSED_PIPE_STATUS = 141;

let pending = '';

export function writeOutput(data: string | Uint8Array): void {
  if (typeof data === 'string') {
    pending += data;
    if (pending.length >= BUFFER_CHARACTERS) flushOutput();
  } else {
    flushOutput();
    writeAll(1, data);
  }
}

export function flushOutput(): void {
  const text = pending;
  pending = '';
  if (text) writeAll(1, encodeLossless(text));
}

export function writeError(text: string): void {
  flushOutput();
  writeAll(2, encodeLossless(text));
}

function writeAll(fd: number, bytes: Uint8Array): void {
  try {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(fd, bytes, done));
  } catch (error) {
    if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') process.exit(CLOSED_PIPE_STATUS);
    if (fd === 1) throw systemError('unable to write to standard output', error);
  }
}

/** The descriptor may have been left non-blocking by another program. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function read(length: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(length);
  try {
    return buffer.subarray(
      0,
      whenReady(() => readSync(0, buffer)),
    );
  } catch (error) {
    throw systemError('unable to read standard input', error);
  }
}

/** With its line end; '' at the end of input. A byte at a time, so that what follows is left for a child program. */
export function readWholeLine(): string {
  flushOutput();
  const line: number[] = [];
  while (line.at(-1) !== 0x0a) {
    const [byte] = read(1);
    if (byte === undefined) break;
    line.push(byte);
  }
  return decodeLossless(Uint8Array.from(line));
}

export function readLine(): string | undefined {
  const line = readWholeLine();
  return line === '' ? undefined : line.replace(/\n$/, '');
}

export function readInput(): Uint8Array {
  flushOutput();
  const chunks: Uint8Array[] = [];
  for (let chunk = read(65536); chunk.length > 0; chunk = read(65536)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}
