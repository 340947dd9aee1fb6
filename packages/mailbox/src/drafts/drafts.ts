import type { DraftKit } from '@mailhouse/core/draft/begin-draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Reference } from '@mailhouse/core/sync/operation';
import { fileBytes } from '@mailhouse/store/disk-cost';
import { openMessage } from '@mailhouse/store/message-file';
import { Mutex } from 'async-mutex';
import type { Place } from '../index/examine.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { purposeOfWriting } from '../quota/claim.ts';
import { copyBytes } from '../quota/operation-cost.ts';
import { attachmentIds, attachmentsOf, markKept } from './attachment-files.ts';
import { draftFileBytes, readDraftFile, versionOf } from './draft-file.ts';
import { draftKit, startDraft } from './start-draft.ts';
import { suggestAddresses } from './suggest-addresses.ts';
import type { Origin, Start, StoredDraft, WebDraft } from './web-draft.ts';

/** The draft folder of a mailbox, which the terminal may be changing too. */
export class Drafts {
  readonly #saving = new Mutex();

  constructor(private readonly parts: MailboxParts) {}

  start(start: Start, senders: DraftKit['senders']): Promise<{ draft: WebDraft; origin?: Origin }> {
    return startDraft(this.parts, start, senders);
  }

  kit(senders: DraftKit['senders']) {
    return draftKit(this.parts, senders);
  }

  dropAttachments(ids: string[]): Promise<void> {
    const present = new Set(attachmentIds(this.parts.tree));
    return this.parts.attachments.release(ids.filter((id) => present.has(id)));
  }

  suggest(typed: string) {
    return suggestAddresses(this.parts, typed);
  }

  open(reference: Reference) {
    const { tree, locator } = this.parts;
    return locator.read(reference, (file, entry) => {
      const { draft, version } = readDraftFile(tree, file);
      const stored: StoredDraft = { ...locator.referenceTo(entry), version };
      return { draft, stored };
    });
  }

  /** The draft, provided that it is still in the draft folder and just as it was. */
  async unchanged(stored: StoredDraft): Promise<WebDraft> {
    const entry = await this.parts.locator.find(stored);
    const opened = entry?.folder === this.parts.owner.layout.drafts ? await this.open(stored) : undefined;
    if (opened?.stored.version === stored.version) return opened.draft;
    throw new MailhouseError('missing', 'The draft was changed, moved or removed in the meantime.');
  }

  /**
   * Each save is a new message, on disk before the old one goes. So an editor that has the old number
   * open overwrites nothing, and an old one that someone else has changed is simply left.
   */
  save(draft: WebDraft, replaces: StoredDraft | undefined) {
    // Two saves over one draft would each count on the room that it leaves.
    return this.#saving.runExclusive(() => this.#save(draft, replaces));
  }

  async #save(draft: WebDraft, replaces: StoredDraft | undefined) {
    const { tree, owner, locator, filing, room, attachments } = this.parts;
    const bytes = draftFileBytes(tree, draft);
    const version = versionOf(bytes);
    const ids = draft.attachments.map(({ id }) => id);
    markKept(tree, ids);
    // Found first: afterwards the new draft might pass for a copy of it.
    const found = replaces && (await locator.find(replaces));
    const old = found?.folder === owner.layout.drafts ? found : undefined;
    const oldVersion = old && this.#versionAt(old);
    if (old && oldVersion === version) return { stored: { ...locator.referenceTo(old), version }, isConflict: false };

    const replaced = oldVersion === replaces?.version ? old : undefined;
    const hadIds = (replaced && attachmentsOf(tree, replaced)) ?? [];
    const freed = replaced ? await copyBytes([`${tree.root}/${replaced.folder}/${replaced.number}`]) : 0;
    return room.claim(purposeOfWriting(bytes.length)).during(fileBytes(bytes.length) - freed, async () => {
      const reference = await filing.add(owner.layout.drafts, bytes, []);
      const isAlone =
        !replaces ||
        (old !== undefined &&
          old.key !== reference.key &&
          (await this.#remove({ ...replaces, ...locator.referenceTo(old) })));
      if (isAlone) attachments.detached(hadIds.filter((id) => !ids.includes(id)));
      const stored: StoredDraft = { ...reference, version };
      return { stored, isConflict: !isAlone };
    });
  }

  #versionAt({ folder, number }: Place): string {
    const file = openMessage(this.parts.tree, folder, number);
    try {
      return versionOf(file.read(0, file.size));
    } finally {
      file.close();
    }
  }

  /** Returns whether it was there, unchanged, to be removed. */
  async #remove(stored: StoredDraft): Promise<boolean> {
    let isSame = false;
    await this.parts.filing.removeDraft(stored, (place) => {
      isSame = this.#versionAt(place) === stored.version;
      return isSame;
    });
    return isSame;
  }

  /** Clears away a draft that has been sent, with its attachments. */
  async finish(stored: StoredDraft): Promise<void> {
    const draft = await this.unchanged(stored).catch(() => undefined);
    if (draft) await this.parts.attachments.afterRemoving([stored], () => this.#remove(stored));
  }
}
