import { type Mailbox, parseAddressList } from '@mailhouse/core/address/address-list';
import { type Draft, draftField } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import type { Owner } from '../mailbox/owner.ts';

/** A draft that has been checked and taken apart for sending. */
export interface Posting {
  from: Mailbox;
  to: Mailbox[];
  cc: Mailbox[];
  replyTo: Mailbox[];
  /** Everyone who gets it, Bcc and Dcc included. */
  recipients: string[];
  fcc: string[];
  subject: string;
  inReplyTo: string;
  references: string;
  otherFields: Draft['fields'];
  body: string;
}

/** With these, nmh reads files or changes the sender when it later sends a stored draft. */
const REFUSED = /^(?:attach|forward|nmh-.*|envelope-from|sender|resent-.*)$/i;
/** Taken apart here, or written afresh when the message is built. */
const NOT_COPIED =
  /^(?:from|to|cc|bcc|dcc|fcc|reply-to|subject|in-reply-to|references|date|message-id|mime-version|content-(?:type|transfer-encoding))$/i;

/** Refuses what a browser may not put into a draft, even one that is only saved. */
export function checkFields(draft: Draft): void {
  const refused = draft.fields.find(({ name, value }) => REFUSED.test(name) && value.trim() !== '');
  if (refused) throw new MailhouseError('refused', `A draft from the browser can't have the field ${refused.name}.`);
  const path = fccOf(draft).find((folder) => /^[/@~]|(?:^|\/)\.\.?(?:\/|$)/.test(folder));
  if (path) throw new MailhouseError('refused', `Fcc: ${path} is not a folder of this mailbox.`);
}

function fccOf(draft: Draft): string[] {
  const folders = draftField(draft, 'fcc').split(',');
  return [...new Set(folders.map((folder) => folder.trim().replace(/^\+/, '')))].filter((folder) => folder !== '');
}

function mailboxesOf(field: string, text: string): Mailbox[] {
  const { mailboxes, errors } = parseAddressList(text);
  const [error] = errors;
  if (error) throw new MailhouseError('invalid', `${field}: "${error.text}" is not an address (${error.reason}).`);
  const bare = mailboxes.find(({ address }) => !address.includes('@'));
  if (bare) throw new MailhouseError('invalid', `${field}: "${bare.address}" is not an address (it has no domain).`);
  return mailboxes.map(({ name, address }) => ({ name: decodeHeaderText(name), address }));
}

export function postingOf(draft: Draft, owner: Owner): Posting {
  checkFields(draft);
  const mailboxes = (field: string) => mailboxesOf(field, draftField(draft, field));
  const [from, ...others] = mailboxesOf('From', draftField(draft, 'From') || owner.identity.localMailbox);
  if (!from || others.length > 0) throw new MailhouseError('invalid', 'From: needs exactly one address.');
  if (!owner.owns(from.address)) {
    throw new MailhouseError('refused', `From: ${from.address} is not one of this account's addresses.`);
  }

  const to = mailboxes('To');
  const cc = mailboxes('Cc');
  const everyone = [...to, ...cc, ...mailboxes('Bcc'), ...mailboxes('Dcc')];
  const recipients = [...new Map(everyone.map(({ address }) => [address.toLowerCase(), address])).values()];
  if (recipients.length === 0) throw new MailhouseError('invalid', 'The message has no recipient.');

  return {
    from,
    to,
    cc,
    replyTo: mailboxes('Reply-To'),
    recipients,
    fcc: fccOf(draft),
    subject: draftField(draft, 'Subject'),
    inReplyTo: draftField(draft, 'In-Reply-To'),
    references: draftField(draft, 'References'),
    otherFields: draft.fields.filter(({ name, value }) => !NOT_COPIED.test(name) && value.trim() !== ''),
    body: draft.body,
  };
}
