import type { limits } from '@mailhouse/core/limits';
import type { FatalMessage } from '@mailhouse/mailbox/reading/parse-guard';
import type { FileNews } from '@mailhouse/mailbox/values';

// What passes between the pool and a thread, apart from the calls of a mailbox.

export interface ThreadStart {
  limits: typeof limits;
  keepsIndexes: boolean;
  parseNote: SharedArrayBuffer;
  fatalMessages: FatalMessage[];
}

/** A mailbox has changed. With no cursor, it has to be opened again to tell how. */
export interface Change {
  id: string;
  cursor?: string;
  news?: FileNews;
}

/** Calls about a mailbox, as against calls of one. */
export interface ThreadControls {
  close(id: string): Promise<void>;
  hear(id: string, news: FileNews): Promise<void>;
}

/** The call by which a transfer or a command line has room kept for it, in the thread that keeps the index. */
export const HOLD_ROOM = 'holdRoom';
