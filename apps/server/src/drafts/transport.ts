import { MailhouseError } from '@mailhouse/core/errors';
import { createTransport } from 'nodemailer';
import type { Services } from '../services.ts';
import type { Posting } from './posting.ts';

/** Hands a message on. Throws if nobody got it; otherwise returns a sentence for each recipient who did not. */
export function transport(services: Services, posting: Posting, message: Buffer): Promise<string[]> {
  const { smtpUrl } = services.settings;
  return smtpUrl ? relay(smtpUrl, posting, message) : deliverLocally(services, posting, message);
}

async function relay(url: string, { from, recipients }: Posting, raw: Buffer): Promise<string[]> {
  const transporter = createTransport({
    url,
    connectionTimeout: 15_000,
    greetingTimeout: 15_000,
    socketTimeout: 60_000,
  });
  try {
    // As objects, so that nodemailer does not parse an address a second time.
    const asIs = (address: string) => ({ name: '', address });
    const envelope = { from: asIs(from.address), to: recipients.map(asIs) };
    const { rejectedErrors = [] } = await transporter.sendMail({ envelope, raw });
    return rejectedErrors.map((error) => `The relay refused ${error.recipient}: ${error.response}`);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new MailhouseError('system', `The relay did not take the message: ${reason}`);
  } finally {
    transporter.close();
  }
}

async function deliverLocally({ accounts, mailboxes }: Services, posting: Posting, message: Buffer): Promise<string[]> {
  const local = await accounts.withAddresses(posting.recipients);
  const outside = posting.recipients.filter((to) => !local.some(({ address }) => address === to.toLowerCase()));
  if (outside.length > 0) {
    throw new MailhouseError(
      'refused',
      `This server has no relay, so it delivers only to its own accounts, and not to ${outside.join(', ')}. ` +
        'Its admin can set MAILHOUSE_SMTP_URL.',
    );
  }
  const failures: string[] = [];
  for (const account of local) {
    try {
      await mailboxes.of(accounts.mountOf(account))('deliver', message);
    } catch (error) {
      // The cause would tell of another person's tree.
      console.error(error);
      failures.push(`The mailbox of ${account.address} could not take the message.`);
    }
  }
  if (failures.length === local.length) throw new MailhouseError('system', failures.join(' '));
  return failures;
}
