import { MailhouseError } from '@mailhouse/core/errors';
import { type Content, joinContent } from '@mailhouse/core/posting/content';
import { isFull } from '@mailhouse/mailbox/quota/claim';
import { submit } from '@mailhouse/transport/smtp/submit';
import type { Account } from '../../identity/accounts/accounts.ts';
import { logFault } from '../../platform/log/log.ts';
import type { Intake } from '../intake/intake.ts';
import { traceFields } from '../intake/trace-fields.ts';
import type { Surroundings } from './courier.ts';
import type { Recipient } from './entry.ts';

/** Hands one message on. If it throws, nobody got it. */
export type Transport = (sender: string, recipients: string[], content: Content) => Promise<Recipient[]>;

const STATES = { accepted: 'sent', temporary: 'waiting', permanent: 'failed', uncertain: 'uncertain' } as const;

export async function transportOf(
  account: Account | undefined,
  { relays, intake }: Pick<Surroundings, 'relays' | 'intake'>,
): Promise<Transport> {
  const relay = await relays.of(account);
  if (!relay) return (sender, recipients, content) => deliverLocally(intake, sender, recipients, content);
  return async (sender, recipients, content) => {
    const verdicts = await submit(relay, { sender, recipients }, content);
    return verdicts.map(({ address, status, reply }) => ({ address, state: STATES[status], reply }));
  };
}

/** Refuses recipients whom no transport of this account could reach. */
export async function checkReach(account: Account, { relays, intake }: Surroundings, recipients: string[]) {
  if (await relays.exists(account)) return;
  const local = await Promise.all(recipients.map((address) => intake.mailboxFor(address)));
  const outside = recipients.filter((_, at) => !local[at]);
  if (outside.length === 0) return;
  throw new MailhouseError(
    'refused',
    `This server has no relay, so it delivers only to its own accounts, and not to ${outside.join(', ')}. ` +
      'Name a relay in Settings, or have the admin set MAILHOUSE_SMTP_URL. The draft is kept.',
  );
}

async function deliverLocally(intake: Intake, sender: string, recipients: string[], content: Content) {
  const deliver = async (address: string): Promise<Recipient> => {
    try {
      const mount = await intake.mailboxFor(address);
      if (!mount) return { address, state: 'failed', reply: 'There is no such account, and no relay.' };
      await intake.receive(mount, joinContent(traceFields(sender, address), content), { sender, address });
      return { address, state: 'sent' };
    } catch (error) {
      if (isFull(error)) return { address, state: 'waiting', reply: 'The mailbox is full.' };
      // The cause would tell of another person's tree.
      logFault(error);
      return { address, state: 'waiting', reply: 'The mailbox could not take the message.' };
    }
  };
  const outcomes: Recipient[] = [];
  for (const address of recipients) outcomes.push(await deliver(address));
  return outcomes;
}
