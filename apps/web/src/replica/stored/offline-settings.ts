import { readLocal, writeLocal } from '../../platform/device/device.ts';
import { storageNames } from '../../platform/device/storage-names.ts';

/** What one account keeps on this device. */
export interface OfflineSettings {
  version: 1;
  /** For bodies and attachments. */
  budgetBytes: number;
  wholeFolders: string[];
}

/** The newest rows that are stored of a folder that is not kept whole. */
export const KEPT_ROWS = 2000;

export const readOfflineSettings = (copyId: string) =>
  readLocal<OfflineSettings>(storageNames(copyId).settings, { version: 1, budgetBytes: 200e6, wholeFolders: [] });

export const writeOfflineSettings = (copyId: string, settings: OfflineSettings) =>
  writeLocal(storageNames(copyId).settings, settings);

export const depthFor = ({ wholeFolders }: OfflineSettings, folder: string) =>
  wholeFolders.includes(folder) ? Number.POSITIVE_INFINITY : KEPT_ROWS;
