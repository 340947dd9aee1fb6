import { DecodingBudget } from '@mailhouse/core/message/decoding-budget';
import { readHeader } from '@mailhouse/core/message/header';
import { readEnvelope } from '@mailhouse/core/reading/envelope';
import { previewMessage } from '@mailhouse/core/reading/preview';
import type { Sequences } from '@mailhouse/core/sequences/sequence-file';
import type { Session } from '../framework/session.ts';
import type { ScannedMessage } from './scanned-messages.ts';

/** One JSON array, written as it goes, with a line for each message. */
export function printJsonListing(
  session: Session,
  messages: Iterable<ScannedMessage>,
  folder: string,
  sequences: Sequences = new Map(),
): void {
  let separator = '';
  session.host.write('[');
  for (const { number, source, isCurrent, isUnseen } of messages) {
    const header = readHeader(source);
    const { date, ...envelope } = readEnvelope(header, Infinity, new DecodingBudget(Infinity));
    const row = {
      folder,
      number,
      size: source.size,
      current: isCurrent,
      unseen: isUnseen,
      replied: header.find('replied') >= 0,
      sequences: [...sequences]
        .filter(([name, members]) => name !== 'cur' && members.has(number))
        .map(([name]) => name),
      date: date === undefined ? null : new Date(date * 1000).toISOString(),
      ...envelope,
      ...previewMessage(source),
    };
    // JSON.stringify leaves DEL and the C1 controls as they are.
    const json = JSON.stringify(row).replace(/\p{Cc}/gu, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
    session.host.write(`${separator}\n${json}`);
    separator = ',';
  }
  session.print('\n]');
}
