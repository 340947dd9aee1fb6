import { parseAddressList } from '@mailhouse/core/address/address-list';
import { addressPrefix, draftField, personText, signatureBlock, withDraftField } from '@mailhouse/core/draft/draft';
import {
  composeDraft,
  type DraftSettings,
  forwardDraft,
  redistributeDraft,
  replyDraft,
} from '@mailhouse/core/draft/draft-form';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { fieldValues, readHeader, unfold } from '@mailhouse/core/message/header';
import { isAttachment } from '@mailhouse/core/mime/attachments';
import { isMessage, partFilename, walkParts } from '@mailhouse/core/mime/part';
import { partContent } from '@mailhouse/core/mime/part-content';
import { readPartTree } from '@mailhouse/core/mime/part-tree';
import { readEnvelope } from '@mailhouse/core/reading/envelope';
import { chunksOf } from '@mailhouse/store/durable-file';
import { readUserForm } from '@mailhouse/store/forms';
import type { Tree } from '@mailhouse/store/tree';
import type { MailboxParts } from '../mailbox/mailbox-parts.ts';
import type { Owner } from '../mailbox/owner.ts';
import type { Sender } from '../preferences/senders.ts';
import { storeAttachment } from './attachment-files.ts';
import { draftFromForm } from './draft-file.ts';
import type { Attachment, Origin, Start, WebDraft } from './web-draft.ts';
import { withoutAnnotations } from './without-annotations.ts';

/** Where a message tells whom it came to, the likeliest first. From is for one's own mail. */
const RECIPIENT_FIELDS = ['resent-to', 'to', 'cc', 'x-original-to', 'delivered-to', 'envelope-to', 'from'];

const ORIGIN_KINDS = {
  reply: 'reply',
  'reply-all': 'reply',
  forward: 'forward',
  'forward-attached': 'forward',
  redistribute: 'redistribute',
} as const;

/** Runs the user's form, or ours, as the sender that suits the message. `senders` has the default first. */
export async function startDraft(parts: MailboxParts, start: Start, senders: [Sender, ...Sender[]]) {
  const { tree, owner, index } = parts;
  const settingsFor = ({ name, address }: Sender): DraftSettings => ({
    identity: {
      ...owner.identity,
      localMailbox: personText(name, address),
      ownAddresses: [...owner.identity.ownAddresses, ...senders.map(({ address }) => ownAddress(address))],
    },
    profile: tree.profile,
    now: Math.floor(Date.now() / 1000),
    findForm: (form) => readUserForm(tree, form),
  });

  if (start.kind === 'new') return { draft: finished(composeDraft(settingsFor(senders[0])), senders[0], []) };
  const { kind } = start;
  return index.read(start.message, async (file, entry) => {
    const sender = addressee(file, owner, senders) ?? senders[0];
    const settings = settingsFor(sender);
    const text = await {
      reply: () => replyDraft(file, settings, { group: false }),
      'reply-all': () => replyDraft(file, settings, { group: true }),
      forward: () => forwardDraft(file, settings, { inline: true }),
      'forward-attached': () => forwardDraft(file, settings, { inline: false }),
      redistribute: () => redistributeDraft(file, settings),
    }[kind]();
    const attachments = kind.startsWith('forward') ? await forwarded(tree, file, kind === 'forward') : [];
    const origin: Origin = { kind: ORIGIN_KINDS[kind], message: index.referenceTo(entry) };
    return { draft: finished(text, sender, attachments), origin };
  });
}

function ownAddress(address: string) {
  const at = address.lastIndexOf('@');
  return { mailbox: address.slice(0, at).toLowerCase(), host: address.slice(at + 1).toLowerCase() };
}

function addressee(message: ByteSource, owner: Owner, senders: [Sender, ...Sender[]]): Sender | undefined {
  const header = readHeader(message);
  for (const value of RECIPIENT_FIELDS.flatMap((name) => fieldValues(header, name))) {
    for (const { address } of parseAddressList(unfold(value)).mailboxes) {
      const sender = senders.find((each) => each.address.toLowerCase() === address.toLowerCase());
      if (sender) return sender;
      if (address.includes('@') && owner.owns(address)) return { ...senders[0], address };
    }
  }
  return undefined;
}

async function forwarded(tree: Tree, message: ByteSource, isInline: boolean): Promise<Attachment[]> {
  if (!isInline) {
    const subject = readEnvelope(readHeader(message)).subject.slice(0, 60);
    return [
      await storeAttachment(tree, { name: `${subject || 'message'}.eml` }, chunksOf(withoutAnnotations(message))),
    ];
  }
  const attachments: Attachment[] = [];
  for (const part of walkParts(readPartTree(message))) {
    if (!isAttachment(part) && !part.type.startsWith('image/')) continue;
    const name = partFilename(part) || `part.${isMessage(part) ? 'eml' : part.type.replace(/.*[/.+-]/, '')}`;
    attachments.push(await storeAttachment(tree, { name }, partContent(message, part)));
  }
  return attachments;
}

/** Leaves room to write, above the signature and whatever is quoted. */
function finished(text: string, sender: Sender, attachments: Attachment[]): WebDraft {
  const form = draftFromForm(text);
  const prefix = addressPrefix(form);
  const from = draftField(form, `${prefix}From`) || personText(sender.name, sender.address);
  const rest = [signatureBlock(sender.signature), form.body.replace(/^\n+/, '')].filter(Boolean).join('\n');
  const body = prefix || rest === '' ? '' : `\n\n${rest}`;
  return { ...withDraftField(form, `${prefix}From`, from), body, attachments, terminalFields: [] };
}
