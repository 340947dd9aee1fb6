import type { Key } from '../message/key.ts';
import type { MessageView } from '../reading/message-view.ts';
import type { Row } from './feed.ts';

/** A bigger message is abridged, so that reading its text offline does not cost its attachments. */
export const WHOLE_BYTES = 256_000;

/** The most that one request may ask for. */
export const BODIES_AT_ONCE = 25;

/** A message as it is sent to be stored on a device. */
export interface Body {
  key: Key;
  /** As in a row, of the bytes that were read. */
  print?: string;
  /** Of the whole message. */
  size: number;
  /** In base64. */
  source: string;
  /** Only with an abridged source, from which it could not be computed. */
  view?: MessageView;
}

/** What tells a stored message from another that has its key. One that the first release stored has only a size. */
export type Likeness = Pick<Row, 'size' | 'epoch' | 'fileId' | 'print'>;

/** Whether what was stored under a row's key has all the bytes that the row stands for now. */
export function isUpToDate(stored: Likeness, row: Likeness): boolean {
  return stored.size === row.size && (row.print === undefined || stored.print === row.print);
}

/** Whether what was stored under a row's key is another message, as it can be after the index was rebuilt. */
export function isOtherMessage(stored: Omit<Likeness, 'size'>, row: Omit<Likeness, 'size'>): boolean {
  if (!stored.fileId || !row.fileId || stored.epoch === row.epoch) return false;
  if (row.print !== undefined && stored.print === row.print) return false;
  const [one, other] = [stored.fileId.split('.'), row.fileId.split('.')];
  // Without a print, the second half stands in for it.
  return one[0] !== other[0] && (row.print !== undefined || one[1] !== other[1]);
}
