import { changeDevice, readDevice } from './device.ts';

/** Firefox asks the user each time. The others decide by how much the app is used, and so may agree later. */
const ASK_AGAIN_MS = 7 * 24 * 3600_000;

/** Asks the browser not to clear the stored mail and the unsent work when the disk runs low. */
export function askToPersist(): void {
  if (!readDevice().keepsMail) return;
  changeDevice({ askedToPersistAt: Date.now() });
  navigator.storage?.persist?.().catch(() => {});
}

export const isTimeToAsk = () => Date.now() - (readDevice().askedToPersistAt ?? 0) > ASK_AGAIN_MS;
