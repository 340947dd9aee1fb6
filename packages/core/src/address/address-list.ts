import { type Address, type BadAddress, emptyAddress, isBadAddress, readAddresses } from './parse-address.ts';
import { bareAddress, noteText, quotePhrase, unquote } from './render-address.ts';

export interface Mailbox {
  /** Without quotes, but with encoded words as they are. Empty if there is none. */
  name: string;
  address: string;
}

interface AddressList {
  mailboxes: Mailbox[];
  errors: BadAddress[];
}

/** Allows what RFC 6532 allows, and the stray full stops that some carriers hand out in local parts. */
const PLAIN_ADDRESS = /^([^\s\p{Cc}()<>@,;:\\"[\]]+)@((?:[^\s\p{Cc}()<>@,;:\\".[\]]+\.)*[^\s\p{Cc}()<>@,;:\\".[\]]+)$/u;
const NAME_AND_BRACKETS = /^([^<>]*)<([^<>]*)>\s*(\([^()]*\))?$/;
const ADDRESS_AND_COMMENT = /^([^\s()]+)\s*(\([^()]*\))?$/;

/** The mailboxes of a To:, From: or like field. Groups are flattened. Never throws. */
export function parseAddressList(text: string): AddressList {
  const list: AddressList = { mailboxes: [], errors: [] };
  for (const entry of readAddressesForgivingly(text)) {
    if (isBadAddress(entry)) list.errors.push(entry);
    else if (entry.kind !== 'empty-group') {
      const name = unquote(entry.personal || noteText(entry));
      list.mailboxes.push({ name: name.replace(/\s+/g, ' ').trim(), address: bareAddress(entry) });
    }
  }
  return list;
}

/** As `readAddresses`, but also takes the common mistakes whose meaning is plain. */
export function readAddressesForgivingly(text: string): (Address | BadAddress)[] {
  return readAddresses(text).flatMap((entry) => {
    const text = entry.text.trimEnd();
    return (isBadAddress(entry) && recover(text)) || { ...entry, text };
  });
}

function recover(text: string): Address[] | undefined {
  const whole = recoverOne(text);
  if (whole) return [whole];
  // Outlook's users separate addresses with semicolons.
  const pieces = text.match(/(?:"[^"]*"|[^;])+/g)?.filter((piece) => piece.trim() !== '') ?? [];
  const addresses = pieces.flatMap((piece) => recoverOne(piece.trim()) ?? []);
  return addresses.length > 0 && addresses.length === pieces.length ? addresses : undefined;
}

function recoverOne(text: string): Address | undefined {
  const bracketed = NAME_AND_BRACKETS.exec(text);
  const [name = '', bare = '', note = ''] = bracketed?.slice(1) ?? [
    '',
    ...(ADDRESS_AND_COMMENT.exec(text)?.slice(1) ?? []),
  ];
  const [, mailbox, host] = PLAIN_ADDRESS.exec(bare.trim()) ?? [];
  if (!mailbox || !host || /;/.test(name.replace(/"[^"]*"/g, ''))) return undefined;
  return { ...emptyAddress(), text, personal: quotePhrase(unquote(name.trim())), note, mailbox, host };
}
