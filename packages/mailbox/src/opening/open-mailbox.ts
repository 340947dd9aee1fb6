import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Places } from '../command-bar/places.ts';
import { AttachmentSweep } from '../drafts/attachment-sweep.ts';
import { Drafts } from '../drafts/drafts.ts';
import { Filing } from '../filing/filing.ts';
import { sweepBackups } from '../filing/sweep-backups.ts';
import { type IndexListener, LiveIndex } from '../index/live-index.ts';
import { Locator } from '../index/locator.ts';
import { stampOf, statOf } from '../index/stamp.ts';
import { Conversations } from '../lists/conversations.ts';
import { SortedFolders } from '../lists/sorted-folders.ts';
import { Room } from '../quota/room.ts';
import { Usage } from '../quota/usage.ts';
import { Messages } from '../reading/messages.ts';
import { Receiving } from '../receiving/receiving.ts';
import { rulePath } from '../rules/rule-storage.ts';
import { Rules } from '../rules/rules.ts';
import { Finder } from '../search/finder.ts';
import { Posting } from '../sending/posting.ts';
import { Sync } from '../sync/sync.ts';
import { FILING_FORMS } from './folder-roles.ts';
import type { MailboxParts } from './mailbox-parts.ts';
import { layoutOf, type Mount, openConfinedTree, ownerOf } from './owner.ts';

/** A tree with its index open, and the parts that work on the two. */
export class OpenMailbox {
  readonly sync: Sync;
  readonly messages: Messages;
  readonly conversations: Conversations;
  readonly sortedFolders: SortedFolders;
  readonly finder: Finder;
  readonly drafts: Drafts;
  readonly posting: Posting;
  readonly places: Places;
  readonly receiving: Receiving;
  readonly rules: Rules;
  readonly #closing = new AbortController();
  readonly room: Room;
  /** What the roles depend on, as it was when they were last found to hold. */
  #roleGrounds = '';

  private constructor(
    private readonly opened: MailboxParts,
    mount: Mount,
  ) {
    this.room = opened.room;
    this.places = new Places(opened);
    this.sync = new Sync(opened);
    this.messages = new Messages(opened);
    this.conversations = new Conversations(opened);
    this.sortedFolders = new SortedFolders(opened);
    this.finder = new Finder(opened);
    this.drafts = new Drafts(opened);
    this.posting = new Posting(opened, this.drafts);
    this.receiving = new Receiving(opened, mount);
    this.rules = new Rules(opened, mount);
    if (!mount.isMounted) this.#sweep().catch(opened.logFault);
  }

  /** Whether each role still goes to the same folder. A choice, a new folder or a changed form may move one. */
  hasLayoutFor(mount: Mount): boolean {
    const { tree, owner } = this.opened;
    const stamps = ['', ...FILING_FORMS].map((name) => stampOf(statOf(join(tree.root, name))));
    const grounds = JSON.stringify([mount.roles, stamps]);
    if (grounds !== this.#roleGrounds && !isDeepStrictEqual(layoutOf(tree, mount), owner.layout)) return false;
    this.#roleGrounds = grounds;
    return true;
  }

  async #sweep(): Promise<void> {
    const { tree, index } = this.opened;
    await sweepBackups(tree, await index.use(({ folders }) => [...folders.keys()]), this.#closing.signal);
  }

  static async open(mount: Mount, listener: IndexListener & Pick<MailboxParts, 'logFault'>): Promise<OpenMailbox> {
    const tree = openConfinedTree(mount);
    const owner = ownerOf(tree, mount);
    const index = new LiveIndex(tree, mount.index, owner, listener);
    try {
      await index.use((mirror) => {
        mirror.layoutText = JSON.stringify([tree.root, owner.layout, owner.identity]);
        return mirror.update('thorough');
      });
    } catch (error) {
      await index.close();
      throw error;
    }
    const locator = new Locator(tree, index);
    const parts = {
      tree,
      owner,
      index,
      locator,
      filing: new Filing(tree, index, locator),
      logFault: listener.logFault,
    };
    const attachments = new AttachmentSweep(parts);
    const usage = new Usage(tree, index, [mount.profile, rulePath(mount.home)]);
    return new OpenMailbox(
      { ...parts, attachments, room: new Room(mount.id, usage, () => attachments.clear()) },
      mount,
    );
  }

  close(): Promise<void> {
    this.#closing.abort();
    this.opened.attachments.stop();
    return this.opened.index.close();
  }
}
