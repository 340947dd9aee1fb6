import type { ByteSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { withHead } from '../posting/content.ts';

/** A message as it arrived. Whoever it is passed on to need not learn whom else its owner has written to. */
export function withoutAnnotations(message: ByteSource): ByteSource {
  const { fields } = readHeader(message);
  const first = fields.findIndex(({ name }) => !/^(?:replied|forwarded|resent)$/i.test(name));
  return first > 0 ? withHead('', message, fields[first]?.start ?? 0) : message;
}
