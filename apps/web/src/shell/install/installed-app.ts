import { useEffect } from 'react';
import { useIsAfterList } from '../../controls/after-list.tsx';
import { askToPersist, isTimeToAsk } from '../../platform/device/persistence.ts';
import { useSelected } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { registerWorker } from './updates.ts';
import { useOfflineDownloads } from './use-offline-downloads.ts';

/** Once the list shows, fetches the rest of the app and has its storage kept. Serves downloads offline. Draws nothing. */
export function InstalledApp() {
  const hasList = useIsAfterList();
  useEffect(() => {
    if (!hasList) return;
    void registerWorker();
    if (isTimeToAsk()) askToPersist();
    window.addEventListener('appinstalled', askToPersist);
    return () => window.removeEventListener('appinstalled', askToPersist);
  }, [hasList]);
  useOfflineDownloads(useSelected(useMail().replica.snapshot, ({ failure }) => failure?.cause === 'network'));
  return null;
}
