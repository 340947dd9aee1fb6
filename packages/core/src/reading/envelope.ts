import { parseAddressList } from '../address/address-list.ts';
import { dateSeconds } from '../date/parse-date.ts';
import { fieldValue, fieldValues, type Header, unfold } from '../message/header.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { toReadable } from '../text/lossless.ts';

/** Either may be empty. What could not be read as an address is kept as a name. */
export interface Person {
  name: string;
  address: string;
}

export interface Envelope {
  from: Person[];
  to: Person[];
  cc: Person[];
  replyTo: Person[];
  subject: string;
  /** Seconds since 1970; absent when the Date field is missing or makes no sense. */
  date?: number;
}

function people(header: Header, field: string): Person[] {
  return fieldValues(header, field).flatMap((value) => {
    const { mailboxes, errors } = parseAddressList(unfold(value));
    return [
      ...mailboxes.map(({ name, address }) => ({ name: decodeHeaderText(name), address: toReadable(address) })),
      ...errors.map(({ text }) => ({ name: decodeHeaderText(text), address: '' })),
    ].filter(({ name, address }) => name !== '' || address !== '');
  });
}

/** Who, what and when, decoded for display. */
export function readEnvelope(header: Header): Envelope {
  const from = people(header, 'from');
  const envelope: Envelope = {
    from: from.length > 0 ? from : people(header, 'sender'),
    to: people(header, 'to'),
    cc: people(header, 'cc'),
    replyTo: people(header, 'reply-to'),
    subject: decodeHeaderText(fieldValue(header, 'subject') ?? ''),
  };
  const date = dateSeconds(fieldValue(header, 'date') ?? '');
  if (date !== undefined) envelope.date = date;
  return envelope;
}
