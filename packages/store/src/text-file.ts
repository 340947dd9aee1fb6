import { readFileSync } from 'node:fs';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { attempt, tolerate } from './system-error.ts';

/** Decodes a file that a person may have edited: UTF-16 if its byte-order mark says so, else losslessly. */
export function decodeTextFile(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  return decodeLossless(bytes).replace(/^\ufeff/, '');
}

/** Undefined if there is no such file. */
export function readTextFile(path: string): string | undefined {
  const bytes = attempt(`unable to read ${path}`, () => tolerate(['ENOENT', 'ENOTDIR'], () => readFileSync(path)));
  return bytes && decodeTextFile(bytes);
}
