import { appendFileSync, readFileSync } from 'node:fs';
import { type Draft, formatDraft, parseDraft } from '@mailhouse/core/draft/draft';
import { composeDraft, replyDraft } from '@mailhouse/core/draft/draft-form';
import { MailhouseError } from '@mailhouse/core/errors';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import type { Changes, Pull } from '@mailhouse/core/sync/feed';
import type { Operation, Outcome, Reference } from '@mailhouse/core/sync/operation';
import { readUserForm } from '@mailhouse/store/forms';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { editableDraft } from '../drafts/editable-draft.ts';
import { checkFields, type Posting, postingOf } from '../drafts/posting.ts';
import { type Located, messageGone, openMoving } from '../index/examine.ts';
import { type IndexListener, LiveIndex } from '../index/live-index.ts';
import type { Entry } from '../index/message-table.ts';
import { changesSince, rowOf } from '../sync/changes.ts';
import { checkFolderName, Filing } from './filing.ts';
import { type Mount, type Owner, openConfinedTree, ownerOf } from './owner.ts';

/** All that the server does with one account's tree. Arguments and results cross a thread boundary. */
export class Mailbox {
  readonly #filing: Filing;

  private constructor(
    private readonly tree: Tree,
    private readonly owner: Owner,
    private readonly index: LiveIndex,
  ) {
    this.#filing = new Filing(tree, index);
  }

  static async open(mount: Mount, listener: IndexListener): Promise<Mailbox> {
    const tree = openConfinedTree(mount);
    const owner = ownerOf(tree.profile, mount.address);
    const index = new LiveIndex(tree, mount.index, owner.layout.inbox, listener);
    try {
      await index.use((mirror) => {
        mirror.log.recordLayout(JSON.stringify([tree.root, owner.layout, owner.identity]));
        return mirror.update('thorough');
      });
    } catch (error) {
      await index.close();
      throw error;
    }
    return new Mailbox(tree, owner, index);
  }

  close(): Promise<void> {
    return this.index.close();
  }

  pull(pull: Pull): Promise<Changes> {
    return this.index.use(async (mirror) => {
      await mirror.update('events');
      return changesSince(mirror, this.owner, pull);
    });
  }

  async apply(operation: Operation): Promise<Outcome> {
    const { id, messages } = operation;
    try {
      const lost = await this.#filing.apply(operation);
      if (lost === 0) return { id };
      const which = messages.length === 1 ? 'The message was' : `${lost} of ${messages.length} messages were`;
      return { id, problem: `${which} ${operation.type === 'remove' ? 'moved or ' : ''}removed in the meantime.` };
    } catch (error) {
      if (error instanceof MailhouseError) return { id, problem: error.message };
      throw error;
    }
  }

  async #find(reference: Reference): Promise<Entry> {
    const entry = await this.index.find(reference);
    if (!entry) throw messageGone();
    return entry;
  }

  async locate(reference: Reference): Promise<Located> {
    const { key, folder, number, inode } = await this.#find(reference);
    return { key, folder, number, inode };
  }

  async #read<T>(reference: Reference, read: (file: MessageFile, entry: Entry) => T | Promise<T>): Promise<T> {
    const { file, message } = await openMoving(this.tree, () => this.#find(reference));
    try {
      return await read(file, message);
    } finally {
      file.close();
    }
  }

  view(reference: Reference) {
    return this.#read(reference, async (file, entry) => ({
      view: await viewMessage(file),
      row: await this.index.use((mirror) => rowOf(mirror, this.owner, entry)),
    }));
  }

  async startDraft(reply?: { message: Reference; group: boolean }): Promise<Draft> {
    const settings = {
      identity: this.owner.identity,
      profile: this.tree.profile,
      now: Math.floor(Date.now() / 1000),
      findForm: (name: string) => readUserForm(this.tree, name),
    };
    const text = reply
      ? await this.#read(reply.message, (file) => replyDraft(file, settings, { group: reply.group }))
      : composeDraft(settings);
    return parseDraft(text);
  }

  openDraft(reference: Reference): Promise<Draft> {
    return this.#read(reference, editableDraft);
  }

  /** The new text is on disk before the old is removed. An old one that was changed meanwhile has another key, and stays. */
  async saveDraft(draft: Draft, replaces?: Reference): Promise<Reference> {
    const { drafts } = this.owner.layout;
    checkFields(draft);
    // Found first: afterwards the new draft might pass for a copy of it.
    const old = replaces && (await this.index.find(replaces));
    const saved = await this.#filing.add(drafts, Buffer.from(formatDraft(draft)), []);
    if (old && old.key !== saved.key) await this.discardDraft({ key: old.key, folder: old.folder, epoch: saved.epoch });
    return saved;
  }

  async discardDraft(draft: Reference): Promise<void> {
    if (draft.folder === this.owner.layout.drafts) await this.#filing.remove([draft]);
  }

  async posting(draft: Draft): Promise<Posting> {
    const posting = postingOf(draft, this.owner);
    await this.index.use((mirror) => {
      for (const folder of posting.fcc) if (!mirror.folders.has(folder)) checkFolderName(this.tree, folder);
    });
    return posting;
  }

  async file(folder: string, message: Uint8Array): Promise<void> {
    await this.#filing.add(folder, message, []);
  }

  async deliver(message: Uint8Array): Promise<void> {
    const { inbox, unseen } = this.owner.layout;
    await this.#filing.add(inbox, message, unseen);
  }

  /** A draft that was put aside no longer knows the key of what it answers, only the Message-ID. */
  async markReplied(original: Reference | string, lines: string[]): Promise<void> {
    const reference =
      typeof original !== 'string'
        ? original
        : await this.index.use(({ messages, log }) => {
            const entry = messages.withMessageId(original);
            return entry && { key: entry.key, folder: entry.folder, epoch: log.epoch };
          });
    if (reference) await this.#filing.annotate(reference, 'Replied', lines);
  }

  /** Adds the lines that the web assumes to the profile, so that the terminal agrees with it. */
  completeProfile(): void {
    const { assumed } = this.owner.layout;
    if (assumed.length === 0) return;
    const text = readFileSync(this.tree.profilePath, 'latin1');
    const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    appendFileSync(this.tree.profilePath, (text.endsWith('\n') ? '' : lineEnd) + assumed.join(lineEnd) + lineEnd);
  }
}
