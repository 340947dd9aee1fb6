import { readAddressesForgivingly } from './address-list.ts';
import { type Address, isBadAddress } from './parse-address.ts';
import { quotePhrase } from './render-address.ts';

/** Who the user is: what `%(me)`, `%(myhost)`, `%(myname)`, `%(localmbox)` and `%(mymbox)` answer. */
export interface Identity {
  user: string;
  host: string;
  /** Quoted where a From: field needs it. */
  name: string;
  /** The whole value of a From: field. */
  localMailbox: string;
  /** In lower case, with `*` for any text at either end of a part. */
  ownAddresses: { mailbox: string; host: string }[];
}

interface Login {
  user: string;
  host: string;
  fullName: string;
  /** `$SIGNATURE`, which outranks the profile's entry. */
  signature?: string | undefined;
}

export function identityOf(profile: { get(name: string): string | undefined }, login: Login): Identity {
  const { user, host } = login;
  const name = quotePhrase(login.signature || profile.get('Signature') || login.fullName);
  const localMailbox = profile.get('Local-Mailbox');
  const [main] = goodAddresses(localMailbox);
  const own = [
    main ? { mailbox: main.mailbox, host: main.host || host } : { mailbox: user, host },
    ...goodAddresses(profile.get('Alternate-Mailboxes')).map(({ mailbox, host }) => ({ mailbox, host: host || '*' })),
  ];
  return {
    user,
    host,
    name,
    localMailbox: localMailbox || (name ? `${name} <${user}@${host}>` : `${user}@${host}`),
    ownAddresses: own.map(({ mailbox, host }) => ({ mailbox: mailbox.toLowerCase(), host: host.toLowerCase() })),
  };
}

export function isOwnAddress(identity: Identity, address: string): boolean {
  return goodAddresses(address).some((parsed) => isOwnMailbox(identity, parsed));
}

/** An address with no host is on the local one. */
export function isOwnMailbox(identity: Identity, address: Address): boolean {
  const mailbox = address.mailbox.toLowerCase();
  const host = (address.host || identity.host).toLowerCase();
  return (
    mailbox !== '' && identity.ownAddresses.some((own) => matches(own.mailbox, mailbox) && matches(own.host, host))
  );
}

function matches(pattern: string, text: string): boolean {
  const openEnd = pattern.endsWith('*');
  if (pattern.startsWith('*')) return openEnd ? text.includes(pattern.slice(1, -1)) : text.endsWith(pattern.slice(1));
  return openEnd ? text.startsWith(pattern.slice(0, -1)) : text === pattern;
}

function goodAddresses(text = ''): Address[] {
  return readAddressesForgivingly(text).flatMap((entry) => (isBadAddress(entry) ? [] : entry));
}
