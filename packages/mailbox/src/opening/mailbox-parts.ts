import type { Tree } from '@mailhouse/store/tree';
import type { AttachmentSweep } from '../drafts/attachment-sweep.ts';
import type { Filing } from '../filing/filing.ts';
import type { LiveIndex } from '../index/live-index.ts';
import type { Locator } from '../index/locator.ts';
import type { Room } from '../quota/room.ts';
import type { Owner } from './owner.ts';

/** What each feature of an open mailbox works with. */
export interface MailboxParts {
  tree: Tree;
  owner: Owner;
  index: LiveIndex;
  locator: Locator;
  filing: Filing;
  room: Room;
  attachments: AttachmentSweep;
  /** For a failure that no caller is told of. */
  logFault(error: unknown): void;
}
