import type { FormatInput } from '../format/machine.ts';
import { isAddressField, joinFields } from '../format/message-components.ts';
import { fieldValues, type Header } from '../message/header.ts';

/** Where address fields are folded, unless `-width` says otherwise. */
export const DRAFT_WIDTH = 72;

/**
 * The components for a draft's form: those that the command gives, and for the rest the fields of the message that
 * the draft is about. Mail never supplies `fcc` or an `nmh-` component, which stand for the user's own switches.
 */
export function draftComponents(given: Record<string, string | undefined>, header?: Header): FormatInput['component'] {
  return (name) => {
    if (Object.hasOwn(given, name)) return given[name];
    if (!header || name === 'fcc' || name.startsWith('nmh-')) return undefined;
    return joinFields(fieldValues(header, name), isAddressField(name));
  };
}
