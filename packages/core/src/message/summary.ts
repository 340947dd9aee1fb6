import { type Kinship, readKinship } from '../conversations/kinship.ts';
import type { Envelope, Person } from '../reading/envelope.ts';
import { limitBeyondPreview, previewMessage } from '../reading/preview.ts';
import type { ByteSource } from './byte-source.ts';
import type { Header } from './header.ts';
import { receivedAt } from './received.ts';

/** What a list shows of a message, as far as its own bytes decide it. */
export interface Summary extends Kinship {
  from?: Person;
  /** The first few. */
  to: Person[];
  subject: string;
  /** Seconds since 1970. */
  date: number;
  /** When it arrived. In a row, or when it came back from a snooze. The first release sent none. */
  received?: number;
  snippet: string;
  size: number;
  hasAttachment: boolean;
  isReplied: boolean;
  warning?: string;
}

const RECIPIENTS = 3;
/** A header may hold megabytes, and a list fetches rows by the hundred. */
const TEXT_LENGTH = 300;

const clip = (text: string) => text.slice(0, TEXT_LENGTH);
const clipPerson = ({ name, address }: Person): Person => ({ name: clip(name), address: clip(address) });

/** `fileDate` stands in for a missing or unreadable Date field, as it does in `scan`. */
export function summarize(source: ByteSource, header: Header, envelope: Envelope, fileDate: number): Summary {
  const { from, to, subject, date } = envelope;
  const { snippet, hasAttachment, warning } = previewMessage(source);
  return {
    from: from[0] && clipPerson(from[0]),
    to: to.slice(0, RECIPIENTS).map(clipPerson),
    subject: clip(subject),
    date: date ?? fileDate,
    received: receivedAt(header, date, fileDate),
    snippet,
    size: source.size,
    hasAttachment,
    isReplied: header.find('replied') >= 0,
    warning: source.size === 0 ? 'the file is empty' : (header.warning ?? limitBeyondPreview(source) ?? warning),
    ...readKinship(header),
  };
}

export function unreadableSummary(reason: string, size: number, fileDate: number): Summary {
  return {
    to: [],
    subject: '',
    date: fileDate,
    snippet: '',
    size,
    hasAttachment: false,
    isReplied: false,
    warning: reason,
  };
}
