import { parseAddressList } from '../address/address-list.ts';
import { firstEntries } from '../address/list-entries.ts';
import { dateSeconds } from '../date/parse-date.ts';
import { limits } from '../limits.ts';
import { DecodingBudget } from '../message/decoding-budget.ts';
import { fieldValue, type Header, unfold } from '../message/header.ts';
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
  /** How many entries each list has beyond those given. Absent if all are given. */
  more?: Partial<Record<PeopleField, number>>;
}

export type PeopleField = 'from' | 'to' | 'cc' | 'replyTo';

/** Enough for a list's row, and for the people whom the index remembers. */
const FIRST_PEOPLE = 20;

function peopleIn(list: string): Person[] {
  const { mailboxes, errors } = parseAddressList(unfold(list));
  return [
    ...mailboxes.map(({ name, address }) => ({ name: decodeHeaderText(name), address: toReadable(address) })),
    ...errors.map(({ text }) => ({ name: decodeHeaderText(text), address: '' })),
  ].filter(({ name, address }) => name !== '' || address !== '');
}

/** Who, what and when, decoded for display. Only the first `mostPeople` of each list are parsed. */
export function readEnvelope(
  header: Header,
  mostPeople = FIRST_PEOPLE,
  budget = new DecodingBudget(limits.decodedFieldBytes / 4),
): Envelope {
  const subject = header.find('subject');
  const envelope: Envelope = { from: [], to: [], cc: [], replyTo: [], subject: '' };
  const read = (key: PeopleField, name: string) => {
    const { lists, more } = firstEntries(header, name, mostPeople, budget);
    envelope[key] = lists.flatMap(peopleIn);
    if (more > 0) envelope.more = { ...envelope.more, [key]: more };
  };
  // What matters most is paid for first.
  read('from', 'from');
  if (envelope.from.length === 0 && !envelope.more) read('from', 'sender');
  if (subject >= 0) envelope.subject = budget.text(header, subject);
  read('replyTo', 'reply-to');
  read('to', 'to');
  read('cc', 'cc');
  const date = dateSeconds(fieldValue(header, 'date', limits.fieldBytes) ?? '');
  if (date !== undefined) envelope.date = date;
  return envelope;
}
