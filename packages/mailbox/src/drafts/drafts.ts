import type { DraftKit } from '@mailhouse/core/draft/begin-draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { fieldValues, readHeader, unfold } from '@mailhouse/core/message/header';
import type { Reference } from '@mailhouse/core/sync/operation';
import { openMessage } from '@mailhouse/store/message-file';
import type { Place } from '../index/examine.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { attachmentAt, attachmentsIdleSince, keepAttachments, removeAttachment } from './attachment-files.ts';
import { draftFileBytes, readDraftFile, versionOf } from './draft-file.ts';
import { draftKit, startDraft } from './start-draft.ts';
import { suggestAddresses } from './suggest-addresses.ts';
import type { Origin, Start, StoredDraft, WebDraft } from './web-draft.ts';

const ORPHANS_KEPT_MS = 30 * 24 * 3600 * 1000;

/** The draft folder of a mailbox, which the terminal may be changing too. */
export class Drafts {
  constructor(private readonly parts: MailboxParts) {}

  start(start: Start, senders: DraftKit['senders']): Promise<{ draft: WebDraft; origin?: Origin }> {
    return startDraft(this.parts, start, senders);
  }

  kit(senders: DraftKit['senders']) {
    return draftKit(this.parts, senders);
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
  async save(draft: WebDraft, replaces: StoredDraft | undefined) {
    const { tree, owner, locator, filing } = this.parts;
    const bytes = draftFileBytes(tree, draft);
    const version = versionOf(bytes);
    keepAttachments(tree, draft.attachments);
    // Found first: afterwards the new draft might pass for a copy of it.
    const found = replaces && (await locator.find(replaces));
    const old = found?.folder === owner.layout.drafts ? found : undefined;
    const isStored = old !== undefined && this.#versionAt(old) === version;

    const reference = isStored ? locator.referenceTo(old) : await filing.add(owner.layout.drafts, bytes, []);
    const isAlone =
      !replaces ||
      isStored ||
      (old !== undefined &&
        old.key !== reference.key &&
        (await this.#remove({ ...replaces, ...locator.referenceTo(old) })));
    const stored: StoredDraft = { ...reference, version };
    return { stored, isConflict: !isAlone };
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

  /** Clears away a draft that has been sent, with its attachments and any that were abandoned long ago. */
  async finish(stored: StoredDraft): Promise<void> {
    const { tree } = this.parts;
    const draft = await this.unchanged(stored).catch(() => undefined);
    if (!draft || !(await this.#remove(stored))) return;
    const spare = [
      ...draft.attachments.map(({ id }) => id),
      ...attachmentsIdleSince(tree, Date.now() - ORPHANS_KEPT_MS),
    ];
    if (spare.length === 0) return;
    const inUse = await this.#attachmentsInUse();
    for (const id of spare) if (!inUse.has(id)) removeAttachment(tree, id);
  }

  #attachmentsInUse(): Promise<Set<string>> {
    const { tree, index, owner } = this.parts;
    return index.use(async (mirror) => {
      await mirror.update('stamps');
      const ids = new Set<string>();
      for (const number of mirror.folders.get(owner.layout.drafts)?.numbers ?? []) {
        const file = openMessage(tree, owner.layout.drafts, number);
        try {
          for (const path of fieldValues(readHeader(file), 'attach'))
            ids.add(attachmentAt(tree, unfold(path))?.id ?? '');
        } finally {
          file.close();
        }
      }
      return ids;
    });
  }
}
