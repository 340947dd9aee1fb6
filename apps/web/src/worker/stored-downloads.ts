import { bytesSource } from '@mailhouse/core/message/byte-source';
import type { Epoch, Key } from '@mailhouse/core/message/key';
import { messageDownload, partDownloadSteps } from '@mailhouse/core/reading/download';
import { finish } from '@mailhouse/core/steps';
import { isOtherMessage } from '@mailhouse/core/sync/body';
import { hasLockMark, setLockMark } from '../platform/device/lock-mark.ts';
import { copyIdOf } from '../platform/device/storage-names.ts';
import { BodyStore } from '../replica/stored/body-store.ts';

const DOWNLOAD = /^\/api\/messages\/([\w-]+)\/(?:source|parts\/([\d.]+))$/;
/** What a proxy answers for a server that is down. */
const NO_SERVER = [502, 503, 504];

/** As on the server: opened as a page, a download can do nothing. */
const INERT = {
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'x-content-type-options': 'nosniff',
};

async function fromStore(account: string, key: Key, partId: string | undefined, query: URLSearchParams) {
  if (await hasLockMark(account)) return undefined;
  const store = new BodyStore(copyIdOf(account, query.get('mailbox') ?? undefined), false);
  const body = await store.body(key).finally(() => store.close());
  const wanted = {
    epoch: (query.get('epoch') ?? undefined) as Epoch | undefined,
    fileId: query.get('fileId') ?? undefined,
  };
  if (!body || isOtherMessage(body.row, wanted)) return undefined;
  const { row, source, view } = body;
  const { type, filename, mayBeInline, chunks } =
    partId === undefined
      ? messageDownload([source], row.number)
      : finish(partDownloadSteps(bytesSource(source), row.number, partId));
  const content = new Blob(Array.from(chunks, (chunk) => chunk.slice()));
  // An abridged message has only its small parts.
  if (view && content.size !== view.parts.find(({ id }) => id === partId)?.size) return undefined;
  const name = encodeURIComponent(filename).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  const disposition = `${mayBeInline && query.has('inline') ? 'inline' : 'attachment'}; filename*=UTF-8''${name}`;
  return new Response(content, { headers: { ...INERT, 'content-type': type, 'content-disposition': disposition } });
}

/** Gives a message or a part from this device's copy when the server can't be reached, unless the copy is locked. */
export function serveStoredDownloads(worker: ServiceWorkerGlobalScope): void {
  worker.addEventListener('fetch', (event) => {
    const { origin, pathname, searchParams } = new URL(event.request.url);
    const [, key, partId] = DOWNLOAD.exec(pathname) ?? [];
    const account = searchParams.get('account');
    if (origin !== location.origin || !key || !account) return;
    const answer = async () => {
      const response = await fetch(event.request).catch(() => undefined);
      if (response?.status === 401) await setLockMark(account, true);
      if (response && !NO_SERVER.includes(response.status)) return response;
      const stored = await fromStore(account, key as Key, partId, searchParams).catch(() => undefined);
      const reason = 'The server can’t be reached, and this is not on this device.';
      return stored ?? response ?? new Response(reason, { status: 503, headers: INERT });
    };
    event.respondWith(answer());
  });
}
