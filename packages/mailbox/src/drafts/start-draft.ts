import { beginDraft, type DraftKit, FORM_NAMES, ORIGIN_KINDS } from '@mailhouse/core/draft/begin-draft';
import { partTreeSteps } from '@mailhouse/core/mime/part-tree';
import { folderFor, roleOf } from '@mailhouse/core/sync/roles';
import { chunksOf } from '@mailhouse/store/durable-file';
import { readUserForm } from '@mailhouse/store/forms';
import { namedForSent } from '../opening/folder-roles.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { parseInSlices } from '../reading/parse-guard.ts';
import { removeAttachment, storeAttachment } from './attachment-files.ts';
import type { Attachment, Origin, Start, WebDraft } from './web-draft.ts';

export function draftKit(
  { tree, owner }: MailboxParts,
  senders: DraftKit['senders'],
  formNames = Object.values(FORM_NAMES),
): DraftKit {
  const forms = Object.fromEntries(formNames.map((name) => [name, readUserForm(tree, name)]));
  const { identity, address, layout } = owner;
  const named = namedForSent(tree);
  const sent = { folder: folderFor(layout, 'sent'), insteadOf: named && !roleOf(layout, named) ? named : undefined };
  return { identity, address, profile: tree.profile.components, forms, senders, sent };
}

/** Begins a draft, and stores what it forwards as its attachments. */
export async function startDraft(
  parts: MailboxParts,
  start: Start,
  senders: DraftKit['senders'],
): Promise<{ draft: WebDraft; origin?: Origin }> {
  const { tree, locator, room } = parts;
  const kit = draftKit(parts, senders, [FORM_NAMES[start.kind]]);
  const begin = async (original?: Parameters<typeof beginDraft>[2]): Promise<WebDraft> => {
    const { draft, files } = await beginDraft(kit, Math.floor(Date.now() / 1000), original);
    const attachments: Attachment[] = [];
    try {
      for (const { name, content } of files) {
        const chunks = 'read' in content ? chunksOf(content) : content;
        attachments.push(await room.claim('mail').during(0, (claim) => storeAttachment(tree, { name }, chunks, claim)));
      }
    } catch (error) {
      for (const { id } of attachments) removeAttachment(tree, id);
      throw error;
    }
    return { ...draft, attachments, terminalFields: [] };
  };
  if (start.kind === 'new') return { draft: await begin() };
  const { kind } = start;
  return locator.read(start.message, async (source, entry) => ({
    draft: await begin({ kind, source, tree: await parseInSlices(source.stats, partTreeSteps(source)) }),
    origin: { kind: ORIGIN_KINDS[kind], message: locator.referenceTo(entry) },
  }));
}
