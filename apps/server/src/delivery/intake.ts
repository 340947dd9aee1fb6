import { statSync } from 'node:fs';
import type { Account, Accounts } from '../accounts/accounts.ts';
import type { Quotas } from '../accounts/quotas.ts';
import type { Mailboxes } from '../mailbox/mailboxes.ts';
import { log } from '../monitoring/log.ts';
import type { Spool } from '../spool.ts';
import type { Envelope } from './envelope.ts';
import type { News } from './news.ts';
import type { Redistributor } from './redistributor.ts';

interface Surroundings {
  accounts: Accounts;
  mailboxes: Mailboxes;
  quotas: Quotas;
  spool: Spool;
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
  receive(account: Account, content: Iterable<Uint8Array>, envelope: Envelope): Promise<void> {
    const { accounts, mailboxes, quotas, spool, news, redistributor } = this.surroundings;
    return spool.withFile(content, async (path) => {
      const bytes = statSync(path).size;
      await quotas.check(account, bytes);
      const receipt = await mailboxes.of(accounts.mountOf(account)).receiving.deliver(path, envelope);
      for (const held of receipt.held) await redistributor.add(account, held, receipt.isKept);
      log('received', { account: account.id, bytes });
      await news.warn(account, receipt.notices);
      if (receipt.announcement) await news.announce(account, receipt.announcement);
    });
  }

  /** For one who was cut short, and can't tell whether `receive` had done its work. */
  has(account: Account, content: Iterable<Uint8Array>): Promise<boolean> {
    const { accounts, mailboxes, spool } = this.surroundings;
    return spool.withFile(content, (path) => mailboxes.of(accounts.mountOf(account)).receiving.has(path));
  }
}
