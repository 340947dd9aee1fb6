import type { Layout } from '@mailhouse/core/sync/feed';
import { roleOf } from '@mailhouse/core/sync/roles';
import { mhView } from '../appearance/view.ts';

/** What the screen calls a folder, with the path to it. A view that shows it calls `useIsMhView` or `useWords`. */
export function folderTitle(layout: Layout, folder: string): string {
  const role = mhView.get() ? undefined : roleOf(layout, folder);
  return role ? role.charAt(0).toUpperCase() + role.slice(1) : folder;
}
