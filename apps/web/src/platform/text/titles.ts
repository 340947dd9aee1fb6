import { readFolderName } from '@mailhouse/core/names/folder-spelling';
import { readLabel } from '@mailhouse/core/names/label-spelling';
import { everydayName } from '@mailhouse/core/names/typed-names';
import type { Layout } from '@mailhouse/core/sync/feed';
import { mhView } from '../appearance/view.ts';

/** What the screen calls a folder, with the path to it. A view that shows it calls `useIsMhView` or `useWords`. */
export function folderTitle(layout: Layout, folder: string): string {
  return mhView.get() ? readFolderName(folder) : everydayName(layout, folder);
}

/** What the screen calls a sequence, in both views: the label as it was typed. */
export const labelTitle = readLabel;
