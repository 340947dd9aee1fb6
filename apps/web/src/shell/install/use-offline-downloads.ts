import { useLayoutEffect } from 'react';
import { notify } from '../../platform/notices/notices.ts';

async function save(address: string): Promise<void> {
  const response = await fetch(address);
  if (!response.ok) return notify({ text: await response.text(), isProblem: true });
  const [, encoded, plain] =
    /filename\*=UTF-8''([^;]+)$|filename="?([^";]+)"?$/.exec(response.headers.get('content-disposition') ?? '') ?? [];
  const link = document.createElement('a');
  link.download = encoded ? decodeURIComponent(encoded) : (plain ?? '');
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Chromium sends a download link past the service worker, so offline the page has to fetch it. */
export function useOfflineDownloads(isOffline: boolean): void {
  useLayoutEffect(() => {
    if (!isOffline) return;
    const onClick = (event: MouseEvent) => {
      const link = event.target instanceof Element && event.target.closest('a[download][href^="/api/messages/"]');
      if (!(link instanceof HTMLAnchorElement)) return;
      event.preventDefault();
      save(link.href).catch(() => notify({ text: 'The server can’t be reached.', isProblem: true }));
    };
    document.addEventListener('click', onClick, true);
    return () => document.removeEventListener('click', onClick, true);
  }, [isOffline]);
}
