import { MailhouseError } from '@mailhouse/core/errors';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { entryOf } from './entry.ts';

const DAY_MS = 24 * 3600 * 1000;

/** Bounds the harm of a stolen account: so many recipients in any 24 hours. */
export class SendingLimit {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  of({ sendLimit }: Account): number | null {
    return sendLimit ?? this.settings.sendLimit ?? null;
  }

  /** A message counts from when it is queued. One that is taken back counts only for those who may have got it. */
  async used({ id: senderId }: Account): Promise<number> {
    const where = { senderId, createdAt: { gt: new Date(Date.now() - DAY_MS) } };
    const entries = (await this.database.outboxEntry.findMany({ where })).map(entryOf);
    return entries.flatMap(({ state, recipients }) =>
      state === 'cancelled'
        ? recipients.filter((each) => each.state === 'sent' || each.state === 'uncertain')
        : recipients,
    ).length;
  }

  async check(account: Account, recipients: number): Promise<void> {
    const limit = this.of(account);
    if (limit === null) return;
    const left = Math.max(0, limit - (await this.used(account)));
    if (recipients <= left) return;
    const rule = `This account's sending limit is ${limit} recipients in 24 hours (MAILHOUSE_SEND_LIMIT)`;
    throw new MailhouseError(
      'limit',
      `${rule}, with ${left} left, and this message has ${recipients}. The draft is kept.`,
    );
  }
}
