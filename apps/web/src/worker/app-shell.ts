import { type PrecacheEntry, Serwist } from 'serwist';

/** Filled in by build-worker.ts. */
declare const APP_FILES: PrecacheEntry[];

/**
 * Answers with this version's pages and scripts, whatever the query. A page is kept with its headers, and so with
 * its own security policy. A new version waits until a page sends `SKIP_WAITING`, or all pages have closed.
 */
export function serveAppShell(worker: ServiceWorkerGlobalScope): void {
  const serwist = new Serwist({
    precacheEntries: APP_FILES,
    precacheOptions: { ignoreURLParametersMatching: [/.*/], cleanURLs: false, concurrency: 4 },
    clientsClaim: true,
    requestRules: [
      // In Chromium, a request that wakes the old worker while it is being replaced keeps the new one waiting.
      { condition: { urlPattern: { pathname: '/api/trpc/*' } }, source: 'network' },
      // The browser hands these over sooner by itself. Each has its hash in its name, so any cache that has it is right.
      { condition: { urlPattern: { pathname: '/_next/static/*' } }, source: 'cache' },
    ],
  });
  worker.addEventListener('install', serwist.handleInstall);
  worker.addEventListener('activate', serwist.handleActivate);
  worker.addEventListener('fetch', serwist.handleFetch);
}
