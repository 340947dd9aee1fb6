import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { labelTitle } from '../../platform/text/titles.ts';
import { isTag } from './tags.tsx';

const collator = new Intl.Collator(undefined, { numeric: true });

/** The sequences that are labels, of the messages that this device knows and among `more`, in the order of their titles. */
export function labelsInUse({ layout, listings }: MailState, more: Iterable<string> = []): string[] {
  const names = new Set(more);
  for (const { rows } of listings.values()) {
    for (const { sequences } of rows.values()) for (const name of sequences) names.add(name);
  }
  return [...names]
    .filter((name) => isTag(layout, name) && isSequenceName(name))
    .sort((a, b) => collator.compare(labelTitle(a), labelTitle(b)));
}
