import type { Origin, StoredDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { OutboxEntry } from '../../platform/database/generated/client.ts';

/** `uncertain`: the relay may or may not have taken it, and only the user can say whether to risk a second copy. */
export type EntryState = 'waiting' | 'sending' | 'sent' | 'failed' | 'uncertain' | 'cancelled';

export interface Recipient {
  address: string;
  state: 'waiting' | 'sent' | 'failed' | 'uncertain';
  /** What the relay said, or why it could not be asked. */
  reply?: string;
}

/** An outbox entry as clients see it. Times are milliseconds since 1970. */
export interface Entry {
  id: string;
  state: EntryState;
  subject: string;
  draft: StoredDraft;
  origin?: Origin;
  recipients: Recipient[];
  /** What went wrong, other than for one recipient. */
  problem?: string;
  attempts: number;
  dueAt: number;
}

export function entryOf(row: OutboxEntry): Entry {
  return {
    id: row.id,
    state: row.state as EntryState,
    subject: row.subject,
    draft: JSON.parse(row.draft),
    origin: row.origin === null ? undefined : JSON.parse(row.origin),
    recipients: JSON.parse(row.recipients),
    problem: row.problem ?? undefined,
    attempts: row.attempts,
    dueAt: row.dueAt.getTime(),
  };
}

/** The recipients in one state, put in another. */
export function moved(recipients: Recipient[], from: Recipient['state'][], to: Recipient['state']): Recipient[] {
  return recipients.map((recipient) => (from.includes(recipient.state) ? { ...recipient, state: to } : recipient));
}

/** A doubt outranks a retry, because the user has to settle it first. */
export function stateOf(recipients: Recipient[]): EntryState {
  const states = ['uncertain', 'waiting', 'failed'] as const;
  return states.find((state) => recipients.some((recipient) => recipient.state === state)) ?? 'sent';
}
