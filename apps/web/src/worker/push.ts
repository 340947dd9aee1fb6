/** Version 1 of what the server pushes. */
interface PushedNews {
  text: string;
  folder?: string;
  message?: string;
  others: number;
}

async function open(worker: ServiceWorkerGlobalScope, { folder, message }: PushedNews): Promise<unknown> {
  const pages = await worker.clients.matchAll({ type: 'window' });
  const page = pages.find(({ frameType }) => frameType === 'top-level');
  if (!page)
    return worker.clients.openWindow(folder && message ? `/?${new URLSearchParams({ folder, message })}` : '/');
  // Loading the address afresh would interrupt whatever the page is doing.
  page.postMessage({ type: 'open', folder, message });
  return page.focus();
}

async function resubscribe(
  worker: ServiceWorkerGlobalScope,
  { oldSubscription, newSubscription }: PushSubscriptionChangeEvent,
) {
  const subscription = newSubscription ?? (await worker.registration.pushManager.subscribe(oldSubscription?.options));
  const headers = { 'content-type': 'application/json' };
  await fetch('/api/trpc/push.set', { method: 'POST', headers, body: JSON.stringify({ subscription }) });
}

/** Shows each push as a notification, which opens its message. */
export function showPushes(worker: ServiceWorkerGlobalScope): void {
  worker.addEventListener('push', (event) => {
    const data: PushedNews = event.data?.json() ?? { text: '', others: 0 };
    const { text, others } = data;
    const title = others > 0 ? `${others + 1} new messages` : 'New mail';
    event.waitUntil(worker.registration.showNotification(title, { body: text, icon: '/icons/192.png', data }));
  });
  worker.addEventListener('notificationclick', (event) => {
    event.notification.close();
    event.waitUntil(open(worker, event.notification.data));
  });
  worker.addEventListener('pushsubscriptionchange', (event) => event.waitUntil(resubscribe(worker, event)));
}
