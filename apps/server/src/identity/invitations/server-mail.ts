import { failureVerdict } from '@mailhouse/transport/smtp/session';
import { relaySizeLimit, submit } from '@mailhouse/transport/smtp/submit';
import MailComposer from 'nodemailer/lib/mail-composer';
import type { Database } from '../../platform/database/open-database.ts';
import { relayAt } from '../../platform/settings/relay-url.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { domainOf } from '../addresses/addresses.ts';

/** Someone is waiting for the answer, and a firewall may drop what goes to the relay. */
const PATIENCE_MS = 20_000;

const relayOf = (url: string) => ({ ...relayAt(new URL(url)), timeoutMs: PATIENCE_MS });
const notTaken = (reply = '') => `The relay did not take it: ${reply.replace(/\.?$/, '.')}`;

/** Mail that the server sends in its own name. It is tried once: whoever waits for it can ask again. */
export class ServerMail {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  get isPossible(): boolean {
    return this.settings.smtpUrl !== undefined;
  }

  /** The domain of the first admin is the likeliest to be one that the relay sends for. */
  async #sender(to: string): Promise<string> {
    const admin = await this.database.account.findFirst({ where: { isAdmin: true }, orderBy: { createdAt: 'asc' } });
    return this.settings.from ?? `mailhouse@${domainOf(admin?.address ?? to)}`;
  }

  /** Why the relay would take nothing now, if that is so. It spares a long list the wait for each message. */
  async outage(): Promise<string | undefined> {
    const { smtpUrl } = this.settings;
    try {
      if (smtpUrl) await relaySizeLimit(relayOf(smtpUrl));
      return undefined;
    } catch (error) {
      return notTaken(failureVerdict(error).reply);
    }
  }

  /** Returns why it did not go, if it did not. */
  async send(to: string, content: { subject: string; text: string }): Promise<string | undefined> {
    const { smtpUrl } = this.settings;
    if (!smtpUrl) return 'This server has no relay (MAILHOUSE_SMTP_URL).';
    const sender = await this.#sender(to);
    const from = { name: 'Mailhouse', address: sender };
    const headers = { 'Auto-Submitted': 'auto-generated' };
    const message = await new MailComposer({ ...content, from, to, headers, newline: 'linux' }).compile().build();
    const [verdict] = await submit(relayOf(smtpUrl), { sender, recipients: [to] }, [message]);
    return verdict?.status === 'accepted' ? undefined : notTaken(verdict?.reply);
  }
}
