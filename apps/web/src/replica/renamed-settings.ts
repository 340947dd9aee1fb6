import { nameNow } from '@mailhouse/core/sync/folder-name';
import { currentRoute, navigate } from '../platform/routes/route.ts';
import type { Mail } from './mail.ts';

let lastSeen: string | undefined;

/** Has what this device remembers by a folder's name, and the page's address, follow the renames in the layout. */
export function followRenames({ state, replica, stored, arrangements, preferences }: Mail): void {
  const now = (folder: string) => nameNow(folder, state.layout.renames ?? [], state.folders);
  const isRenamed = (folder: string) => now(folder) !== folder;
  // The server may yet refuse a rename that is waiting, so until then both names have the setting.
  const isSettled = replica.snapshot.get().waiting === 0;

  const { wholeFolders } = stored.settings;
  if (wholeFolders.some(isRenamed)) {
    stored.changeSettings({
      wholeFolders: [...new Set([...(isSettled ? [] : wholeFolders), ...wholeFolders.map(now)])],
    });
  }
  const { orders } = arrangements.get();
  if (orders.some(([folder]) => isRenamed(folder))) {
    const moved = orders.flatMap(([folder, order]) => (isRenamed(folder) ? [[now(folder), order] as const] : []));
    const kept = orders.filter(([folder]) => !isSettled || !isRenamed(folder));
    arrangements.setOrders(new Map([...moved, ...kept]));
  }
  const route = currentRoute();
  if (route.folder && isRenamed(route.folder)) navigate({ ...route, folder: now(route.folder) }, { replace: true });

  const last = state.layout.renames?.at(-1)?.id;
  if (!isSettled || last === lastSeen) return;
  lastSeen = last;
  // The saved searches and the folder for sent mail may have changed. Offline, they are read on coming back.
  preferences.load().catch(() => {});
}
