import { currentMessage } from '@mailhouse/core/sequences/sequence-file';
import { type Folder, hasOtherFiles } from '@mailhouse/store/folder';
import type { Tree } from '@mailhouse/store/tree';

/** A line of `folders`, and an element of `folders -json`. */
export interface FolderSummary {
  name: string;
  current: boolean;
  messages: number;
  first: number | null;
  last: number | null;
  /** Null also when it lies outside the range of the messages. */
  cur: number | null;
  others: boolean;
}

/** Without `folder`, the summary of one that was not read. */
export function summarise(tree: Tree, name: string, current: boolean, folder?: Folder): FolderSummary {
  const first = folder?.messages[0] ?? null;
  const last = folder?.messages.at(-1) ?? null;
  const cur = folder && currentMessage(folder.sequences);
  return {
    name,
    current,
    messages: folder?.messages.length ?? 0,
    first,
    last,
    cur: cur && first && last && cur >= first && cur <= last ? cur : null,
    others: folder !== undefined && hasOtherFiles(tree, folder),
  };
}

/** nmh lines names up by their length in bytes. */
export function padName(name: string, width: number): string {
  return name + ' '.repeat(Math.max(0, width - Buffer.byteLength(name)));
}

export function widest<T>(rows: readonly T[], cell: (row: T) => string | number): number {
  return rows.reduce((width, row) => Math.max(width, Buffer.byteLength(String(cell(row)))), 0);
}

/** The heading, lines and total of `folder`, in columns wide enough for all of `summaries`. */
export function summaryTable(summaries: readonly FolderSummary[]) {
  const width = {
    name: widest(summaries, ({ name }) => name) + 1,
    messages: widest(summaries, ({ messages }) => messages || 'no'),
    first: widest(summaries, ({ first }) => first ?? 0),
    last: widest(summaries, ({ last }) => last ?? 0),
    cur: widest(summaries, ({ cur }) => cur ?? 0),
  };
  const rangeWidth = width.first + width.last + 3;
  const right = (value: number | string | null, columns: number) => String(value).padStart(columns);

  const line = ({ name, current, messages, first, last, cur, others }: FolderSummary) => {
    const range = `(${right(first, width.first)}-${right(last, width.last)})`;
    const noRange = others ? ' '.repeat(rangeWidth + 2) : '';
    const count = `${right(messages || 'no', width.messages)} message${messages === 1 ? ' ' : 's'}`;
    const curCell = cur === null ? '' : `; cur=${right(cur, width.cur)}`;
    const othersCell = others ? `;${cur === null ? ' '.repeat(width.cur + 6) : ''} (others)` : '';
    const start = `${padName(current ? `${name}+` : name, width.name)} has ${count}`;
    return `${start}${messages > 0 ? `  ${range}` : noRange}${curCell}${othersCell}.`;
  };

  const total = summaries.reduce((sum, { messages }) => sum + messages, 0);
  const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
  const heading = [
    `${padName('FOLDER', width.name)} ${right('# MESSAGES', width.messages + 13)}`,
    `  ${'RANGE'.padEnd(rangeWidth)}; ${'CUR'.padEnd(width.cur + 5)} (OTHERS)`,
  ];
  return {
    heading: heading.join(''),
    lines: summaries.map(line),
    total: `TOTAL = ${counted(total, 'message')} in ${counted(summaries.length, 'folder')}.`,
  };
}
