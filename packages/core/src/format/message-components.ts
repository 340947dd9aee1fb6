import type { ByteSource } from '../message/byte-source.ts';
import type { Header } from '../message/header.ts';
import { decodeLossless } from '../text/lossless.ts';

/** How much of the body `%{body}` holds, as in nmh. */
const BODY_BYTES = 8191;
const CR = 0x0d;

const ADDRESS_FIELD = /^(?:resent-)?(?:from|sender|reply-to|to|cc|bcc)$|^mail-(?:reply|followup)-to$/i;

/** The fields that hold addresses (mh-mail(5)). */
export function isAddressField(name: string): boolean {
  return ADDRESS_FIELD.test(name);
}

/** The body as nmh sees it: an empty line that ends in CRLF is its first line, not a separator. */
export function rawBody(source: ByteSource, { end, bodyStart }: Header): ByteSource {
  const start = bodyStart - end === 2 && source.read(end, bodyStart)[0] === CR ? end : bodyStart;
  return { size: source.size - start, read: (from, to) => source.read(start + from, start + to) };
}

/** The raw start of the body; undefined if it is empty. With `columns`, only enough to fill that many is needed. */
export function bodyComponent(source: ByteSource, header: Header, columns = BODY_BYTES): string | undefined {
  if (header.bodyStart >= source.size) return undefined;
  const body = rawBody(source, header);
  const start = body.read(0, Math.min(BODY_BYTES, columns * 4));
  for (let at = 0, filled = 0; at < start.length; at++) {
    const byte = start[at] ?? 0;
    if (byte > 0x20 && byte < 0x7f && ++filled === columns) return decodeLossless(start.subarray(0, at + 1));
  }
  return decodeLossless(body.read(0, BODY_BYTES));
}

/** The values of a repeated field as one, without its last line end; undefined if there are none. */
export function joinFields(values: readonly string[], areAddresses: boolean): string | undefined {
  if (values.length === 0) return undefined;
  return values.map((value) => value.replace(/\r?\n$/, '')).join(areAddresses ? ',\n\t' : '\n\t');
}
