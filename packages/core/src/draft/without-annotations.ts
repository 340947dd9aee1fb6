import type { ByteSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { withHead } from '../posting/content.ts';

/** Annotations, and the fields that `post` never sends but that a filed copy or a draft may have. */
const PRIVATE = /^(?:replied|forwarded|resent|(?:prev-)*(?:resent-)?[bdf]cc)$/i;

/** Whoever a message is passed on to need not learn whom else its owner has written to, openly or blind. */
export function withoutAnnotations(message: ByteSource): ByteSource {
  const { fields, end } = readHeader(message);
  const kept = fields.filter(({ name }) => !PRIVATE.test(name));
  if (kept.length === fields.length) return message;
  return withHead(kept.map(({ name, value }) => `${name}:${value}`).join(''), message, end);
}
