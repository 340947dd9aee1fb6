import { firstEntries } from '../address/list-entries.ts';
import { MailhouseError } from '../errors.ts';
import type { FormatInput } from '../format/machine.ts';
import { isAddressField, joinFields } from '../format/message-components.ts';
import { limits } from '../limits.ts';
import { DecodingBudget } from '../message/decoding-budget.ts';
import { fieldValues, type Header } from '../message/header.ts';

/** RFC 5537 section 3.4.4 trims References in the same way. */
const NEAREST_REFERENCES = 20;

/**
 * The fields of a message that the app answers or forwards, in sizes that a form gets through quickly. Text is cut.
 * A list of addresses never is: asking for one that is too long refuses the draft.
 */
export function originalFields(header: Header): FormatInput['component'] {
  return (name) => {
    if (header.end <= limits.fieldBytes) return joinFields(fieldValues(header, name), isAddressField(name));
    if (name === 'references') return references(header);
    if (!isAddressField(name)) return joinFields(fieldValues(header, name, limits.fieldBytes), false);
    const { lists, more } = firstEntries(
      header,
      name,
      limits.repliedPeople,
      new DecodingBudget(limits.decodedFieldBytes / 2),
    );
    if (more > 0) {
      const { more: count } = firstEntries(header, name, 0, new DecodingBudget(0));
      const [field, most] = [header.name(header.find(name)), limits.repliedPeople];
      const reason = count > most ? `has ${count} addresses, and a reply can go to ${most}` : 'is too long to reply to';
      throw new MailhouseError('limit', `The ${field} field of this message ${reason}.`);
    }
    return header.find(name) < 0 ? undefined : (joinFields(lists, true) ?? '');
  };
}

function references(header: Header): string | undefined {
  const index = header.find('references');
  if (index < 0) return undefined;
  const value = header.value(index);
  if (value.length <= limits.fieldBytes) return joinFields(fieldValues(header, 'references', limits.fieldBytes), false);
  const idsIn = (text: string) => text.match(/<[^<>]*>/g) ?? [];
  const half = limits.fieldBytes / 2;
  const ids = [...idsIn(value.slice(0, half)).slice(0, 1), ...idsIn(value.slice(-half)).slice(-NEAREST_REFERENCES)];
  return ` ${ids.join('\n ')}`;
}
