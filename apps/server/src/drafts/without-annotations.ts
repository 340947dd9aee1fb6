import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { withHead } from '@mailhouse/core/posting/content';

const PRIVATE = /^(?:replied|forwarded|resent|(?:resent-)?[bd]cc)$/i;

/** Whoever a message is passed on to need not learn whom else its owner has written to, openly or blind. */
export function withoutAnnotations(message: ByteSource): ByteSource {
  const { fields, end } = readHeader(message);
  const kept = fields.filter(({ name }) => !PRIVATE.test(name));
  if (kept.length === fields.length) return message;
  return withHead(kept.map(({ name, value }) => `${name}:${value}`).join(''), message, end);
}
