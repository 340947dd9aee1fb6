// The back/forward cache freezes a page that was left. WebKit lets that page keep its locks and its transactions, and
// so hold up every other page of the app.

let restored: Promise<void> | undefined;

/** Calls back when the page goes into the cache, or comes out. Neither happens in a worker. */
function listen(type: 'pagehide' | 'pageshow', listener: () => void): () => void {
  const heard = (event: Event) => 'persisted' in event && event.persisted && listener();
  globalThis.addEventListener?.(type, heard);
  return () => globalThis.removeEventListener?.(type, heard);
}

export const onPageCached = (listener: () => void) => listen('pagehide', listener);
export const onPageRestored = (listener: () => void) => listen('pageshow', listener);

onPageCached(() => {
  restored = new Promise((resolve) => {
    const stop = onPageRestored(() => {
      stop();
      restored = undefined;
      resolve();
    });
  });
});

/** Undefined unless the page is on its way into the cache. */
export const whenRestored = () => restored;

/** Settles as `work` does, or as soon as the page is cached: for what a Web Lock's callback returns. */
export function untilCached(work: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const stop = onPageCached(() => resolve(undefined));
    void work.then(resolve, reject).then(stop);
  });
}
