import { bareAddress, properAddress } from '../address/render-address.ts';
import { oneLine } from '../draft/draft.ts';
import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { blindMessage } from './blind-copy.ts';
import { type Content, sourceContent, withHead } from './content.ts';
import { type Field, fieldsText, readDraftHeader } from './draft-header.ts';
import { type HeaderOptions, PostedHeader, type Recipient } from './posted-header.ts';

export interface PostingOptions extends HeaderOptions {
  /** The value of the Date field. */
  date: string;
  /** With its angle brackets. Without one the relay adds the field. */
  messageId?: string | undefined;
  /** The value of the From field, for a draft that has none. */
  defaultFrom?: string | undefined;
  /** How the Bcc message encloses the original; plain by default. */
  bccStyle?: 'plain' | 'mime' | undefined;
  /** What the Bcc message encloses instead, such as the output of a filter. */
  bccText?: Content | undefined;
  /** List the blind recipients in the Bcc message, for `sendmail -t`, which takes the field out. */
  namesBlind?: boolean | undefined;
}

export interface Submission {
  kind: 'sighted' | 'blind';
  /** Each address once. */
  recipients: Recipient[];
  content: Content;
}

export interface PostingPlan {
  /** The envelope's sender; empty if no bounce is wanted. */
  sender: string;
  /** Every address in From, Sender and Envelope-From, or in their Resent- forms. */
  authors: string[];
  /** In the order of the draft. */
  recipients: Recipient[];
  /** The sighted message, if anyone gets it, and then the blind one. */
  submissions: Submission[];
  /** The message as sighted recipients get it, which is what Fcc files. */
  copy: ByteSource;
  /** As written, so with or without a plus sign. Not checked. */
  fcc: string[];
  warnings: string[];
}

const field = (name: string, value: string): Field => ({ name, value: ` ${oneLine(value)}\n` });

/** What posting a draft comes to. Its body is read from `draft` only when a content is. Throws every fault at once. */
export function planPosting(draft: ByteSource, options: PostingOptions): PostingPlan {
  const prefix = options.isResent ? 'Resent-' : '';
  const { fields, bodyStart, hasSeparator } = readDraftHeader(draft);
  const header = new PostedHeader(options);
  for (const each of fields) header.add(each);
  if (!header.originators.get('from')?.length && options.defaultFrom) {
    header.add(field(`${prefix}From`, options.defaultFrom));
  }
  const { originators } = header;
  const recipients = withoutRepeats(header.recipients);
  const [from = [], sender = [], envelope] = ['from', 'sender', 'envelope-from'].map((name) => originators.get(name));
  const faults = header.faults.length > 0 ? header.faults : originatorFaults(header, prefix);
  if (faults.length > 0) throw new MailhouseError('invalid', faults.join('\n'));
  if (recipients.length === 0) throw new MailhouseError('invalid', 'no addressees');

  const sighted = recipients.filter(({ copy }) => copy !== 'blind');
  const blind = recipients.filter(({ copy }) => copy === 'blind');
  const stamps = (start: string) => [
    field(`${start}Date`, options.date),
    ...(options.messageId ? [field(`${start}Message-ID`, options.messageId)] : []),
  ];
  const [agent] = from.length > 1 ? [...sender, ...(envelope ?? [])] : [];
  const added = [
    ...stamps(prefix),
    ...(agent && sender.length === 0 ? [field(`${prefix}Sender`, bareAddress(agent))] : []),
    ...(sighted.length === 0 ? [field(`${prefix}Bcc`, 'Blind Distribution List: ;')] : []),
  ];
  const copy = withHead(fieldsText([...header.fields, ...added]) + (hasSeparator ? '\n' : ''), draft, bodyStart);

  const submissions: Submission[] = [];
  if (sighted.length > 0) submissions.push({ kind: 'sighted', recipients: sighted, content: sourceContent(copy) });
  if (blind.length > 0) {
    const blindHeader = fieldsText([
      field('From', from.map(properAddress).join(', ')),
      ...(agent ? [field('Sender', bareAddress(agent))] : []),
      ...stamps(''),
      ...(options.isResent ? [] : header.fields.filter(({ name }) => name.toLowerCase() === 'subject')),
      { name: 'BCC', value: options.namesBlind ? ` ${blind.map(({ address }) => address).join(',\n ')}\n` : '\n' },
    ]);
    const content = blindMessage(blindHeader, options.bccText ?? sourceContent(copy), options.bccStyle ?? 'plain');
    submissions.push({ kind: 'blind', recipients: blind, content });
  }
  const [returnPath] = envelope ?? [...sender, ...from];
  return {
    sender: returnPath ? bareAddress(returnPath) : '',
    authors: [...from, ...sender, ...(envelope ?? [])].map(bareAddress),
    recipients,
    submissions,
    copy,
    fcc: [...header.fcc],
    warnings: header.warnings,
  };
}

function originatorFaults({ originators }: PostedHeader, prefix: string): string[] {
  const count = (name: string) => originators.get(name)?.length ?? 0;
  if (count('from') === 0) return [`message has no ${prefix}From: header`];
  if (count('sender') > 1 || count('envelope-from') > 1) {
    return [`${prefix}Sender: and ${prefix}Envelope-From: take only one address`];
  }
  return count('from') > 1 && count('sender') + count('envelope-from') === 0
    ? [`a ${prefix}Sender: or ${prefix}Envelope-From: header is required with multiple ${prefix}From: addresses`]
    : [];
}

/** Someone whom the header shows needs no hidden copy as well. */
function withoutRepeats(recipients: readonly Recipient[]): Recipient[] {
  const shown = new Set(recipients.flatMap(({ copy, address }) => (copy === 'shown' ? address.toLowerCase() : [])));
  return recipients.filter(({ copy, address }) => copy !== 'hidden' || !shown.has(address.toLowerCase()));
}
