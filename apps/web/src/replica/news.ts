import { api } from '../platform/api/api.ts';
import { notify } from '../platform/notices/notices.ts';
import { navigate } from '../platform/routes/route.ts';
import { Observable } from '../platform/state/observable.ts';

type News = Awaited<ReturnType<typeof api.delivery.news.query>>;

/** What went wrong with incoming mail, newest first. */
export const deliveryNotices = new Observable<News['notices']>([]);

/** How many arrivals the server had counted. Mail from before the page was opened is no news. */
let known: number | undefined;
let isAsking = false;
let isStale = false;

function announce({ arrivals }: News): void {
  const total = arrivals?.total ?? 0;
  const fresh = total - (known ?? total);
  known = total;
  if (!arrivals || fresh <= 0) return;
  const { text, folder, message } = arrivals.last;
  notify({
    text: `${fresh > 1 ? `${fresh} new messages` : 'New mail'} – ${text}`,
    isAside: true,
    action: message ? { label: 'Open', run: () => navigate({ folder, message }) } : undefined,
  });
}

// The service worker's word that a notification was tapped.
globalThis.navigator?.serviceWorker?.addEventListener('message', ({ data }) => {
  if (data?.type === 'open') navigate({ folder: data.folder, message: data.message });
});

export async function refreshNews(): Promise<void> {
  isStale = true;
  if (isAsking) return;
  isAsking = true;
  while (isStale) {
    isStale = false;
    // The list says so if the server can't be reached.
    const news = await api.delivery.news.query().catch(() => undefined);
    if (!news) break;
    deliveryNotices.set(news.notices);
    announce(news);
  }
  isAsking = false;
}
