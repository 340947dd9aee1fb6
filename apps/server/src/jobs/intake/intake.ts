import { setImmediate } from 'node:timers/promises';
import type { Content } from '@mailhouse/core/posting/content';
import type { Envelope } from '@mailhouse/mailbox/values';
import { bytesOf } from '@mailhouse/mailbox/wire/streams';
import type { Account, Accounts } from '../../identity/accounts/accounts.ts';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Quotas } from '../../mailboxes/quotas/quotas.ts';
import { log } from '../../platform/log/log.ts';
import type { News } from './news.ts';
import type { Redistributor } from './redistributor.ts';

interface Surroundings {
  accounts: Accounts;
  mailboxes: Mailboxes;
  quotas: Quotas;
  news: News;
  redistributor: Redistributor;
}

/** The one way in for mail, however it reached the server. */
export class Intake {
  constructor(private readonly surroundings: Surroundings) {}

  /** An account that has the whole address comes before one that has it without its `+tag`. */
  async accountFor(address: string): Promise<Account | undefined> {
    for (const candidate of new Set([address, address.replace(/\+[^@]*(?=@)/, '')])) {
      const [account] = await this.surroundings.accounts.withAddresses([candidate]);
      if (account) return account;
    }
    return undefined;
  }

  /**
   * Runs the account's rules on a message with LF line ends. Once this returns the message is on disk and may be
   * acknowledged. If it throws, whoever has the message must keep it and try again.
   */
  async receive(account: Account, content: Content, envelope: Envelope): Promise<void> {
    const { accounts, mailboxes, quotas, news, redistributor } = this.surroundings;
    let bytes = 0;
    for await (const piece of bytesOf(content)) {
      bytes += piece.length;
      if (piece.length < bytes) await setImmediate();
    }
    await quotas.check(account, bytes);
    const receipt = await mailboxes.of(accounts.mountOf(account)).deliver(bytesOf(content), envelope);
    for (const held of receipt.held) await redistributor.add(account, held, receipt.isKept);
    log('received', { account: account.id, bytes });
    await news.warn(account, receipt.notices);
    if (receipt.announcement) await news.announce(account, receipt.announcement);
  }

  /** Whether the tree already has this message: the check for duplicates after a crash. */
  has(account: Account, content: Content): Promise<boolean> {
    const { accounts, mailboxes } = this.surroundings;
    return mailboxes.of(accounts.mountOf(account)).has(bytesOf(content));
  }
}
