import type { Attachment } from '@mailhouse/mailbox/drafts/web-draft';
import { accountHeaders, answered, StatusError } from './api.ts';

/** By XMLHttpRequest, because `fetch` does not tell how much has gone. */
export async function upload(
  mailbox: string | undefined,
  { id, name }: Attachment,
  file: Blob | undefined,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<void> {
  // A file that was moved since it was chosen would otherwise look like a network that never comes back.
  const isReadable = await file
    ?.slice(0, 1)
    .arrayBuffer()
    .catch(() => undefined);
  if (!file || !isReadable) throw new StatusError(404, 'The file can no longer be read.');

  const request = new XMLHttpRequest();
  request.open('PUT', `/api/attachments/${id}?${new URLSearchParams({ name })}`);
  request.setRequestHeader('content-type', 'application/octet-stream');
  for (const header of Object.entries(accountHeaders(mailbox))) request.setRequestHeader(...header);
  request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
  signal.throwIfAborted();
  signal.addEventListener('abort', () => request.abort());
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(file);
  });
  if (request.status === 0) throw new Error('the upload was cut short');
  answered(request.status);
  if (request.status !== 200) throw new StatusError(request.status, request.responseText);
}
