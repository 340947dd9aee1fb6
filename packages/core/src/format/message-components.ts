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

/** The raw start of the body; undefined if it is empty. */
export function bodyComponent(source: ByteSource, header: Header): string | undefined {
  return header.bodyStart < source.size ? decodeLossless(rawBody(source, header).read(0, BODY_BYTES)) : undefined;
}

/** The values of a repeated field as one, without its last line end; undefined if there are none. */
export function joinFields(values: readonly string[], areAddresses: boolean): string | undefined {
  if (values.length === 0) return undefined;
  return values.map((value) => value.replace(/\r?\n$/, '')).join(areAddresses ? ',\n\t' : '\n\t');
}
