import { SHARES, sharePath } from '../platform/device/shares.ts';

async function receive(request: Request): Promise<Response> {
  const id = crypto.randomUUID();
  await (await caches.open(SHARES)).put(sharePath(id), new Response(await request.formData()));
  return Response.redirect(`/?compose=new&shared=${id}`, 303);
}

/** Keeps what another app shares until the composer takes it. The server sees none of it before then. */
export function receiveShares(worker: ServiceWorkerGlobalScope): void {
  worker.addEventListener('fetch', (event) => {
    const { request } = event;
    if (request.method === 'POST' && request.url === `${location.origin}/share`) event.respondWith(receive(request));
  });
}
