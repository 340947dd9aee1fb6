import type { ChangeLog } from './change-log.ts';
import type { TreeMirror } from './tree-mirror.ts';

/** A notification holds 8000 bytes. */
const MOST_BYTES = 7000;
const MOST_FOLDERS = 100;

/**
 * The numbers that one server saw change in each folder, or null for too many to name. It stands in for the
 * events that a network file system gives only to the machine that made the change.
 */
export type FileNews = [folder: string, numbers: number[] | null][] | 'all';

export function fileNewsSince(log: ChangeLog, cursor: string): FileNews {
  const position = log.positionOf(cursor);
  const folders = log.foldersChangedSince(position);
  // The layout moves when a folder goes.
  if (folders.length > MOST_FOLDERS || log.layoutChangedSince(position)) return 'all';
  const news: FileNews = folders.map((folder) => [folder, log.numbersChangedSince(folder, position) ?? null]);
  return Buffer.byteLength(JSON.stringify(news)) > MOST_BYTES ? 'all' : news;
}

export function takeFileNews(mirror: TreeMirror, news: FileNews): Promise<void> {
  if (news === 'all') return mirror.update('thorough');
  for (const [folder, numbers] of news) {
    const watch = mirror.folders.get(folder)?.watch;
    if (!watch) mirror.shape.expect(folder);
    else if (numbers) for (const number of numbers) watch.note(String(number));
    else watch.doubt();
  }
  return mirror.update('events');
}
