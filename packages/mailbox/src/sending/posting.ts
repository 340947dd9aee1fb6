import { closeSync, openSync } from 'node:fs';
import { archiveLabel } from '@mailhouse/commands/archives/pack';
import { addressPrefix, draftField, formatDraft } from '@mailhouse/core/draft/draft';
import { withoutAnnotations } from '@mailhouse/core/draft/without-annotations';
import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { buildDraft } from '@mailhouse/core/mime-writer/build-draft';
import { type Content, sourceContent } from '@mailhouse/core/posting/content';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import { writeChunks } from '@mailhouse/store/durable-file';
import { type MessageFile, openMessageFile } from '@mailhouse/store/message-file';
import { detectMimeType } from 'nodemailer/lib/mime-funcs';
import { readAliases } from '../drafts/aliases.ts';
import { attachmentPath, isArchive } from '../drafts/attachment-files.ts';
import { versionOf } from '../drafts/draft-file.ts';
import type { Drafts } from '../drafts/drafts.ts';
import type { Origin, StoredDraft, WebDraft } from '../drafts/web-draft.ts';
import { checkFolderName } from '../filing/filing.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';

const ANNOTATIONS = { reply: 'Replied', forward: 'Forwarded', redistribute: 'Resent' };

const DESTINATION = /^(?:resent-)?(?:to|[bdf]?cc)$/i;

/** The same for two drafts that differ only in where they go. */
function textDigestOf({ fields, body, attachments }: WebDraft, redistributed: string | undefined): string {
  const said = fields.filter(({ name, value }) => value !== '' && !DESTINATION.test(name));
  return versionOf(Buffer.from(JSON.stringify([said, body, attachments.map(({ id }) => id), redistributed])));
}

function write(path: string, content: Content): void {
  const fd = openSync(path, 'wx', 0o600);
  try {
    writeChunks(fd, content);
  } finally {
    closeSync(fd);
  }
}

/** The steps of sending that need the mailbox. */
export class Posting {
  constructor(
    private readonly parts: MailboxParts,
    private readonly drafts: Drafts,
  ) {}

  /** Writes the draft to `path` as `post` would be given it: in MIME form, or joined to what it redistributes. */
  async build(stored: StoredDraft, origin: Origin | undefined, path: string) {
    const draft = await this.drafts.unchanged(stored);
    const [powerful] = draft.terminalFields;
    if (powerful) {
      throw new MailhouseError(
        'refused',
        `With its field ${powerful.name}, this draft can be sent only from the terminal.`,
      );
    }
    const isResent = addressPrefix(draft) !== '';
    const subject = isResent ? await this.#redistribute(draft, origin, path) : this.#compose(draft, path);
    const textDigest = textDigestOf(draft, isResent ? origin?.message.key : undefined);
    return { isResent, subject, textDigest, parentId: /<[^<>\s]+>/.exec(draftField(draft, 'In-Reply-To'))?.[0] };
  }

  #compose(draft: WebDraft, path: string): string {
    const files: MessageFile[] = [];
    try {
      const attachments = draft.attachments.map((attachment) => {
        const { name, size } = attachment;
        if (size < 0) throw new MailhouseError('invalid', `The attachment ${name} is missing. Attach it again.`);
        const content = openMessageFile(attachmentPath(this.parts.tree, attachment), name);
        files.push(content);
        return { ...(isArchive(attachment) && archiveLabel()), content, name };
      });
      const options = { sevenBit: true, typeOfName: detectMimeType };
      write(path, buildDraft(bytesSource(Buffer.from(formatDraft(draft))), attachments, options));
      return draftField(draft, 'Subject');
    } finally {
      for (const file of files) file.close();
    }
  }

  #redistribute(draft: WebDraft, origin: Origin | undefined, path: string): Promise<string> {
    if (origin?.kind !== 'redistribute') {
      const advice = 'Open that message and choose Redistribute.';
      throw new MailhouseError('invalid', `It is not known which message this draft redistributes. ${advice}`);
    }
    const fields = Buffer.concat([...buildDraft(bytesSource(Buffer.from(formatDraft(draft))))]);
    return this.parts.locator.read(origin.message, (original, { summary }) => {
      write(path, sourceContent(redistribution(bytesSource(fields), withoutAnnotations(original))));
      return JSON.parse(summary).subject;
    });
  }

  aliases() {
    return readAliases(this.parts.tree);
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
    if (message) await filing.annotate(message, ANNOTATIONS[origin?.kind ?? 'reply'], lines);
  }
}
