import { submit } from '@mailhouse/commands/transport/submit';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Content } from '@mailhouse/core/posting/content';
import type { Account } from '../accounts/accounts.ts';
import type { Surroundings } from './courier.ts';
import type { Recipient } from './entry.ts';

/** Hands one message on. If it throws, nobody got it. */
export type Transport = (sender: string, recipients: string[], content: Content) => Promise<Recipient[]>;

const STATES = { accepted: 'sent', temporary: 'waiting', permanent: 'failed', uncertain: 'uncertain' } as const;

export async function transportOf(account: Account, surroundings: Surroundings): Promise<Transport> {
  const relay = await surroundings.relays.of(account);
  if (!relay) return (_, recipients, content) => deliverLocally(surroundings, recipients, content);
  return async (sender, recipients, content) => {
    const verdicts = await submit(relay, { sender, recipients }, content);
    return verdicts.map(({ address, status, reply }) => ({ address, state: STATES[status], reply }));
  };
}

/** Refuses recipients whom no transport of this account could reach. */
export async function checkReach(account: Account, { relays, accounts }: Surroundings, recipients: string[]) {
  if (await relays.exists(account)) return;
  const local = await accounts.withAddresses(recipients);
  const outside = recipients.filter((to) => !local.some(({ address }) => address === to.toLowerCase()));
  if (outside.length === 0) return;
  throw new MailhouseError(
    'refused',
    `This server has no relay, so it delivers only to its own accounts, and not to ${outside.join(', ')}. ` +
      'Name a relay in Settings, or have the admin set MAILHOUSE_SMTP_URL. The draft is kept.',
  );
}

function deliverLocally({ accounts, mailboxes, spool }: Surroundings, recipients: string[], content: Content) {
  const deliver = async (address: string, path: string): Promise<Recipient> => {
    try {
      const [account] = await accounts.withAddresses([address]);
      if (!account) return { address, state: 'failed', reply: 'There is no such account, and no relay.' };
      await mailboxes.of(accounts.mountOf(account)).messages.deliver(path);
      return { address, state: 'sent' };
    } catch (error) {
      // The cause would tell of another person's tree.
      console.error(error);
      return { address, state: 'waiting', reply: 'The mailbox could not take the message.' };
    }
  };
  return spool.withFile(content, (path) => Promise.all(recipients.map((address) => deliver(address, path))));
}
