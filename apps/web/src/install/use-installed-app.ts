import type { MailState } from '@mailhouse/core/sync/mail-state';
import { useEffect } from 'react';
import { registerWorker } from './updates.ts';

/** Fetches the rest of the app once the list shows, and keeps the inbox's unseen count on the app's icon. */
export function useInstalledApp(state: MailState | undefined): void {
  const unseen = state && (state.folders.get(state.layout.inbox)?.unseen ?? 0);
  useEffect(() => {
    if (unseen === undefined) return;
    void registerWorker();
    navigator.setAppBadge?.(unseen).catch(() => {});
  }, [unseen]);
}
