import type { MailState } from '@mailhouse/core/sync/mail-state';
import { useEffect } from 'react';
import { useIsAfterList } from '../../controls/after-list.tsx';
import { registerWorker } from './updates.ts';

/** Fetches the rest of the app once the list shows, and keeps the inbox's unseen count on the app's icon. */
export function useInstalledApp(state: MailState | undefined): void {
  const unseen = state && (state.folders.get(state.layout.inbox)?.unseen ?? 0);
  const hasList = useIsAfterList();
  useEffect(() => {
    if (hasList) void registerWorker();
  }, [hasList]);
  useEffect(() => {
    if (unseen !== undefined) navigator.setAppBadge?.(unseen).catch(() => {});
  }, [unseen]);
}
