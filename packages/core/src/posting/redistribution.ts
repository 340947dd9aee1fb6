import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { sourceContent, withHead } from './content.ts';
import { fieldsText, plainField, readDraftHeader } from './draft-header.ts';

const isWhiteSpace = (byte: number) => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);

/** The original with the Resent- fields of a draft from `dist` added, to be posted with `isResent`. */
export function redistribution(draft: ByteSource, original: ByteSource): ByteSource {
  const { fields, bodyStart } = readDraftHeader(draft);
  const added = fields.map(({ name, value }) => ({ name: name.replace(/^distribute-/i, 'Resent-'), value }));
  const stray = added.find(({ name }) => !/^resent-/i.test(name));
  if (stray) throw new MailhouseError('invalid', `please re-edit draft to remove the \`\`${stray.name}'' header!`);
  for (const chunk of sourceContent(draft, bodyStart)) {
    if (!chunk.every(isWhiteSpace)) {
      throw new MailhouseError('invalid', 'please re-edit draft to consist of headers only!');
    }
  }
  const header = readHeader(original);
  const kept = header.fields
    .map(plainField)
    .filter(({ name }) => !/^(?:prev-)*resent-[bdf]cc$/i.test(name))
    .map(({ name, value }) => ({ name: name.replace(/^resent/i, 'Prev-$&'), value }));
  return withHead(`${fieldsText([...kept, ...added])}\n`, original, header.bodyStart);
}
