import { dateSeconds } from '../date/parse-date.ts';
import { limits } from '../limits.ts';
import { type Header, unfold } from './header.ts';

/**
 * When a message arrived, in seconds since 1970. Fields are added at the top (RFC 5321 section 4.4), so the first one that
 * tells is ours and not the sender's. Without any it goes by its Date, unless that is later than its file's.
 */
export function receivedAt(header: Header, date: number | undefined, fileDate: number): number {
  const [arrival] = ['received', 'delivery-date']
    .map((name) => header.find(name))
    .filter((index) => index >= 0)
    .sort((a, b) => a - b)
    .flatMap((index) => {
      const value = unfold(header.value(index, limits.fieldBytes));
      return dateSeconds(value.slice(value.lastIndexOf(';') + 1).trim()) ?? [];
    });
  // Some archivers give every file the time 0.
  return arrival ?? Math.min(date ?? fileDate, fileDate > 0 ? fileDate : Number.POSITIVE_INFINITY);
}
