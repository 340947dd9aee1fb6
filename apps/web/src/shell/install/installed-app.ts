import { useEffect } from 'react';
import { useIsAfterList } from '../../controls/after-list.tsx';
import { useSelected } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { registerWorker } from './updates.ts';
import { useOfflineDownloads } from './use-offline-downloads.ts';

/** Fetches the rest of the app once the list shows, and serves downloads while offline. It draws nothing. */
export function InstalledApp() {
  const hasList = useIsAfterList();
  useEffect(() => {
    if (hasList) void registerWorker();
  }, [hasList]);
  useOfflineDownloads(useSelected(useMail().replica.snapshot, ({ failure }) => failure?.cause === 'network'));
  return null;
}
