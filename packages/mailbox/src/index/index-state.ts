import { statSync } from 'node:fs';
import { BLOCK_BYTES } from '@mailhouse/store/disk-cost';
import { IndexFile, isIndexError } from './index-file.ts';

export interface IndexState {
  /** `absent` until the mailbox is first opened, and `behind` while some messages are listed but not yet read. */
  state: 'absent' | 'damaged' | 'behind' | 'complete';
  messages: number;
  indexed: number;
  /** Of the messages that are indexed, in whole blocks, as the quota counts them. */
  mailBytes: number;
}

/** The index on sizes answers this by itself, without a look at any row. */
function indexedTotals(file: IndexFile): Pick<IndexState, 'indexed' | 'mailBytes'> {
  const totals = file.get<{ indexed: number; mailBytes: number }>(
    `SELECT count(*) AS "indexed", total(max(1, (CAST(size AS INTEGER) + ${BLOCK_BYTES - 1}) / ${BLOCK_BYTES})) * ${BLOCK_BYTES} AS mailBytes
     FROM message INDEXED BY message_size`,
  );
  return { indexed: totals?.indexed ?? 0, mailBytes: totals?.mailBytes ?? 0 };
}

/** `ranges` is such as "1-5 9". */
function countOf(ranges: string): number {
  let count = 0;
  for (const [, first, last = first] of ranges.matchAll(/(\d+)(?:-(\d+))?/g)) count += Number(last) - Number(first) + 1;
  return count;
}

/** What an index knew when its mailbox was last open. Any process may ask, and no mailbox is opened for it. */
export function indexState(path: string): IndexState {
  const empty = { messages: 0, indexed: 0, mailBytes: 0 };
  if (!statSync(path, { throwIfNoEntry: false })) return { state: 'absent', ...empty };
  try {
    const read = IndexFile.peek(path, (file): IndexState => {
      const parts = file.all<{ numbers: string }>('SELECT numbers FROM folder_part');
      const messages = parts.reduce((sum, { numbers }) => sum + countOf(numbers), 0);
      const totals = indexedTotals(file);
      return { state: totals.indexed < messages ? 'behind' : 'complete', messages, ...totals };
    });
    return read ?? { state: 'absent', ...empty };
  } catch (error) {
    if (isIndexError(error)) return { state: 'damaged', ...empty };
    throw error;
  }
}
