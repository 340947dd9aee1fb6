import { parseAddressList } from '../address/address-list.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { type Draft, type DraftField, oneLine, parseDraft, personText } from './draft.ts';

/** Written afresh when the message is built. */
export const MIME_FIELD = /^(?:mime-version|content-.*)$/i;
const ADDRESS_FIELD = /^(?:resent-|mail-)?(?:from|to|[bd]?cc|reply-to|followup-to)$/i;

export function decodedField({ name, value }: DraftField): DraftField {
  if (!value.includes('=?')) return { name, value };
  if (!ADDRESS_FIELD.test(name))
    return { name, value: /^subject$/i.test(name) ? oneLine(decodeHeaderText(value)) : value };
  const { mailboxes, errors } = parseAddressList(value);
  const people = mailboxes.map((mailbox) => personText(decodeHeaderText(mailbox.name), mailbox.address));
  return { name, value: errors.length > 0 ? value : people.join(', ') };
}

/** What a form gave, with no encoded word left for a person to puzzle over. */
export function draftFromForm(text: string): Draft {
  const { fields, body } = parseDraft(text);
  return { fields: fields.filter(({ name }) => !MIME_FIELD.test(name)).map(decodedField), body };
}
