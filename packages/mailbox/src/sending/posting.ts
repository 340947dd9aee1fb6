import { archiveLabel } from '@mailhouse/commands/archives/pack';
import { addressPrefix, draftField, formatDraft } from '@mailhouse/core/draft/draft';
import { withoutAnnotations } from '@mailhouse/core/draft/without-annotations';
import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import type { Summary } from '@mailhouse/core/message/summary';
import { buildDraft } from '@mailhouse/core/mime-writer/build-draft';
import { sourceContent } from '@mailhouse/core/posting/content';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import { recentCopy } from '@mailhouse/store/delivery/recent-copy';
import { fileBytes, newFolderBytes } from '@mailhouse/store/disk-cost';
import { chunksOf } from '@mailhouse/store/durable-file';
import { type MessageFile, openMessageFile } from '@mailhouse/store/message-file';
import { detectMimeType } from 'nodemailer/lib/mime-funcs';
import { attachmentPath, isArchive } from '../drafts/attachment-files.ts';
import { versionOf } from '../drafts/draft-file.ts';
import type { Drafts } from '../drafts/drafts.ts';
import type { Origin, StoredDraft, WebDraft } from '../drafts/web-draft.ts';
import { checkFolderName } from '../filing/filing.ts';
import { openMoving } from '../index/examine.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { isFull, purposeOfWriting } from '../quota/claim.ts';
import type { BuiltDraft } from '../values.ts';
import { bytesOf, releasing, type Streaming } from '../wire/streams.ts';

const ANNOTATIONS = { reply: 'Replied', forward: 'Forwarded', redistribute: 'Resent' };

const DESTINATION = /^(?:resent-)?(?:to|[bdf]?cc)$/i;

/** The same for two drafts that differ only in where they go. */
function textDigestOf({ fields, body, attachments }: WebDraft, redistributed: string | undefined): string {
  const said = fields.filter(({ name, value }) => value !== '' && !DESTINATION.test(name));
  return versionOf(Buffer.from(JSON.stringify([said, body, attachments.map(({ id }) => id), redistributed])));
}

/** The steps of sending that need the mailbox. */
export class Posting {
  constructor(
    private readonly parts: MailboxParts,
    private readonly drafts: Drafts,
  ) {}

  hasDraft(stored: StoredDraft): Promise<boolean> {
    return this.drafts.unchanged(stored).then(
      () => true,
      (error) => (error instanceof MailhouseError && error.kind !== 'system' ? false : Promise.reject(error)),
    );
  }

  async build(stored: StoredDraft, origin: Origin | undefined): Promise<Streaming<BuiltDraft>> {
    const draft = await this.drafts.unchanged(stored);
    const [powerful] = draft.terminalFields;
    if (powerful) {
      throw new MailhouseError(
        'refused',
        `With its field ${powerful.name}, this draft can be sent only from the terminal.`,
      );
    }
    const isResent = addressPrefix(draft) !== '';
    const textDigest = textDigestOf(draft, isResent ? origin?.message.key : undefined);
    const parentId = /<[^<>\s]+>/.exec(draftField(draft, 'In-Reply-To'))?.[0];
    const opened: MessageFile[] = [];
    const close = () => {
      for (const file of opened) file.close();
    };
    try {
      const { subject, content } = isResent
        ? await this.#redistribute(draft, origin, opened)
        : this.#compose(draft, opened);
      return { isResent, subject, textDigest, parentId, content: releasing(bytesOf(content), close) };
    } catch (error) {
      close();
      throw error;
    }
  }

  /** The files that the content is read from are added to `opened`. */
  #compose(draft: WebDraft, opened: MessageFile[]) {
    const attachments = draft.attachments.map((attachment) => {
      const { name, size } = attachment;
      if (size < 0) throw new MailhouseError('invalid', `The attachment ${name} is missing. Attach it again.`);
      const content = openMessageFile(attachmentPath(this.parts.tree, attachment), name);
      opened.push(content);
      return { ...(isArchive(attachment) && archiveLabel()), content, name };
    });
    const content = buildDraft(bytesSource(Buffer.from(formatDraft(draft))), attachments, {
      sevenBit: true,
      typeOfName: detectMimeType,
    });
    return { subject: draftField(draft, 'Subject'), content };
  }

  async #redistribute(draft: WebDraft, origin: Origin | undefined, opened: MessageFile[]) {
    if (origin?.kind !== 'redistribute') {
      const advice = 'Open that message and choose Redistribute.';
      throw new MailhouseError('invalid', `It is not known which message this draft redistributes. ${advice}`);
    }
    const { tree, locator } = this.parts;
    const fields = Buffer.concat([...buildDraft(bytesSource(Buffer.from(formatDraft(draft))))]);
    const { file, message } = await openMoving(tree, () => locator.get(origin.message));
    opened.push(file);
    const { subject }: Summary = JSON.parse(message.summary);
    return { subject, content: sourceContent(redistribution(bytesSource(fields), withoutAnnotations(file))) };
  }

  async fileCopy(folder: string, message: ByteSource, isRepeat: boolean): Promise<void> {
    const { tree, filing } = this.parts;
    if (isRepeat && (await recentCopy(tree, folder, message))) return;
    await this.#withRoomForCopies([folder], message.size, () => filing.add(folder, chunksOf(message), []));
  }

  async checkRoomForCopies(folders: string[], size: number): Promise<void> {
    await this.#withRoomForCopies(folders, size, () => {}).catch((error) => {
      if (!isFull(error)) throw error;
      throw new MailhouseError('full', `${error.message} Or send it without keeping a copy (Fcc).`);
    });
  }

  #withRoomForCopies(folders: string[], size: number, work: () => unknown): Promise<unknown> {
    const { tree, room } = this.parts;
    const bytes = folders.length * fileBytes(size) + newFolderBytes(tree, folders);
    return room.claim(purposeOfWriting(bytes)).during(bytes, work);
  }

  async checkFolders(folders: string[]): Promise<void> {
    await this.parts.index.use((mirror) => {
      for (const folder of folders) if (!mirror.folders.has(folder)) checkFolderName(this.parts.tree, folder);
    });
  }

  /** A reply that was edited in the terminal no longer knows the key of what it answers, only the Message-ID. */
  async annotate(origin: Origin | undefined, parentId: string | undefined, lines: string[]): Promise<void> {
    const { index, locator, filing } = this.parts;
    const parent =
      !origin && parentId ? await index.use(({ messages }) => messages.withMessageId(parentId)) : undefined;
    const message = origin?.message ?? (parent && locator.referenceTo(parent));
    if (!message) return;
    const field = ANNOTATIONS[origin?.kind ?? 'reply'];
    const bytes = Buffer.byteLength(lines.map((line) => `${field}: ${line}\r\n`).join(''));
    await this.parts.room.claim('short message').during(bytes, () => filing.annotate(message, field, lines));
  }
}
