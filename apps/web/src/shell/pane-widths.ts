import { readLocal, writeLocal } from '../platform/device/device.ts';
import { Observable } from '../platform/state/observable.ts';

/** In pixels. A pane that was never resized follows the window. */
interface PaneWidths {
  version: 1;
  folders?: number;
  list?: number;
}

const STORAGE_NAME = 'mailhouse.panes';

/** Read before the panes are first drawn, so that they never jump. */
export const paneWidths = new Observable(readLocal<PaneWidths>(STORAGE_NAME, { version: 1 }));

export function resizePane(pane: 'folders' | 'list', width: number | undefined): void {
  paneWidths.set({ ...paneWidths.get(), [pane]: width });
  writeLocal(STORAGE_NAME, paneWidths.get());
}
