import type { MailState } from '@mailhouse/core/sync/mail-state';
import { labelsInUse } from '../../mail/triage/labels-in-use.ts';
import { isTag } from '../../mail/triage/tags.tsx';
import { labelMeant } from '../../platform/text/meant-names.ts';
import { labelTitle } from '../../platform/text/titles.ts';

const ENTRY = /\s*"((?:[^"]|"")*)"\s*(?=,|$)|[^,]+/g;

/** Labels as the text of one field: with commas between them, and in quotation marks where one holds a comma. */
export const writeLabels = (sequences: readonly string[]) =>
  sequences
    .map(labelTitle)
    .map((title) => (/^"|,/.test(title) ? `"${title.replaceAll('"', '""')}"` : title))
    .join(', ');

/** The sequences that such a text names. Those that the rule had `before` keep their names. */
export function readLabels(text: string, state: MailState, before: readonly string[]): string[] {
  const typed = Array.from(text.matchAll(ENTRY), ([bare, quoted]) => (quoted?.replaceAll('""', '"') ?? bare).trim());
  const inUse = text === '' ? [] : labelsInUse(state);
  const sequenceFor = (label: string) =>
    before.find((name) => labelTitle(name) === label) ??
    // This is how a rule flags a message.
    (isTag(state.layout, label) ? labelMeant(state.layout, inUse, label) : undefined) ??
    label;
  return [...new Set(typed.filter(Boolean).map(sequenceFor))];
}
