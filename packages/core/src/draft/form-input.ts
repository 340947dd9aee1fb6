import type { FormatInput } from '../format/machine.ts';
import { isAddressField, joinFields } from '../format/message-components.ts';
import { fieldValues, type Header } from '../message/header.ts';

/** Where address fields are folded, unless `-width` says otherwise. */
export const DRAFT_WIDTH = 72;

/** The message that a draft is about: its header, or what gives its fields by name. */
export type Original = Header | FormatInput['component'];

/**
 * The components for a draft's form: those that the command gives, and for the rest the fields of the message that
 * the draft is about. Mail never supplies `fcc` or an `nmh-` component, which stand for the user's own switches.
 */
export function draftComponents(
  given: Record<string, string | undefined>,
  original?: Original,
): FormatInput['component'] {
  return (name) => {
    if (Object.hasOwn(given, name)) return given[name];
    if (!original || name === 'fcc' || name.startsWith('nmh-')) return undefined;
    return typeof original === 'function'
      ? original(name)
      : joinFields(fieldValues(original, name), isAddressField(name));
  };
}
