import type { Tree } from '@mailhouse/store/tree';
import type { LiveIndex } from '../index/live-index.ts';
import type { Filing } from './filing.ts';
import type { Owner } from './owner.ts';

/** What each feature of an open mailbox works with. */
export interface MailboxParts {
  tree: Tree;
  owner: Owner;
  index: LiveIndex;
  filing: Filing;
}
