import type { Row } from '@mailhouse/core/sync/feed';

export type Downloaded = Pick<Row, 'key' | 'folder' | 'epoch' | 'fileId'>;

/** Where the server has a message, or one of its parts. */
export function downloadPath({ key, folder, epoch, fileId }: Downloaded, partId?: string): string {
  const what = partId === undefined ? 'source' : `parts/${encodeURIComponent(partId)}`;
  const query = new URLSearchParams({ folder, ...(epoch && fileId && { epoch, fileId }) });
  return `/api/messages/${key}/${what}?${query}`;
}
