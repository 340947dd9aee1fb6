import type { ByteSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';

const HEADER_BYTES = 128 * 1024;
/** All of `%{body}`, and the empty line that it may start with. */
const BODY_BYTES = 8192;

/** As much of a message as a format can print. */
export function headBytes(source: ByteSource): Uint8Array {
  return source.read(0, Math.min(readHeader(source).bodyStart, HEADER_BYTES) + BODY_BYTES);
}
