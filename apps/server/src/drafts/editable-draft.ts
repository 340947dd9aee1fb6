import { type Draft, parseDraft } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { checkFields } from './posting.ts';

/** A text area is of no use beyond this. */
const MOST_BYTES = 8 * 1024 * 1024;

/** Refuses a stored draft that the composer would damage by saving it again. */
export function editableDraft(source: ByteSource): Draft {
  const header = readHeader(source);
  const isPlain =
    /^text\/plain\b/i.test(fieldValue(header, 'content-type') || 'text/plain') &&
    /^[78]bit$/i.test(fieldValue(header, 'content-transfer-encoding') || '7bit');
  if (!isPlain) throw new MailhouseError('refused', 'This draft is already in MIME form. Finish it in the terminal.');
  if (source.size > MOST_BYTES) throw new MailhouseError('limit', 'This draft is over 8 MiB. Edit it in the terminal.');
  const draft = parseDraft(decodeLossless(source.read(0, source.size)));
  checkFields(draft);
  return draft;
}
