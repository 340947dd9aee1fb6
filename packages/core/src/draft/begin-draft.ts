import { parseAddressList } from '../address/address-list.ts';
import { type Identity, isOwnAddress } from '../address/identity.ts';
import { firstEntries } from '../address/list-entries.ts';
import { MailhouseError } from '../errors.ts';
import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { DecodingBudget } from '../message/decoding-budget.ts';
import { readHeader, unfold } from '../message/header.ts';
import { isAttachment } from '../mime/attachments.ts';
import { isMessage, type Part, partFilename, walkParts } from '../mime/part.ts';
import { partContent } from '../mime/part-content.ts';
import { readPartTree } from '../mime/part-tree.ts';
import type { Component } from '../profile/components.ts';
import { profileOf } from '../profile/profile.ts';
import { readEnvelope } from '../reading/envelope.ts';
import { addressPrefix, type Draft, draftField, personText, signatureBlock, withDraftField } from './draft.ts';
import { composeDraft, type DraftSettings, forwardDraft, redistributeDraft, replyDraft } from './draft-form.ts';
import { draftFromForm } from './readable-draft.ts';
import { withoutAnnotations } from './without-annotations.ts';

interface Sender {
  name: string;
  address: string;
  signature: string;
}

/** All that beginning a draft needs to know of an account, as plain JSON, so that a device can keep it. */
export interface DraftKit {
  identity: Identity;
  /** The account's own. */
  address: string;
  profile: readonly Component[];
  /** The user's own forms, by name. */
  forms: Record<string, string | undefined>;
  /** The default first. */
  senders: [Sender, ...Sender[]];
  /** Where sent mail is filed, and the folder of the user's forms that it stands in for. The first release had none. */
  sent?: { folder: string; insteadOf?: string | undefined };
}

/** The form that each kind of draft starts from. */
export const FORM_NAMES = {
  new: 'components',
  reply: 'replcomps',
  'reply-all': 'replgroupcomps',
  forward: 'forwcomps',
  'forward-attached': 'forwcomps',
  redistribute: 'distcomps',
};

export const ORIGIN_KINDS = {
  reply: 'reply',
  'reply-all': 'reply',
  forward: 'forward',
  'forward-attached': 'forward',
  redistribute: 'redistribute',
} as const;

/** Something of the original that the caller is to attach. */
interface Forwarded {
  name: string;
  content: ByteSource | Iterable<Uint8Array>;
}

/** Where a message tells whom it came to, the likeliest first. From is for one's own mail. */
const RECIPIENT_FIELDS = ['resent-to', 'to', 'cc', 'x-original-to', 'delivered-to', 'envelope-to', 'from'];

/** Runs the user's form, or ours, as the sender that suits the original. `now` is in seconds since 1970. */
export async function beginDraft(
  kit: DraftKit,
  now: number,
  original?: { kind: keyof typeof ORIGIN_KINDS; source: ByteSource; tree?: Part },
): Promise<{ draft: Draft; files: Forwarded[] }> {
  const { identity, senders } = kit;
  const sender = (original && addressee(original.source, kit)) ?? senders[0];
  const settings: DraftSettings = {
    identity: {
      ...identity,
      localMailbox: personText(sender.name, sender.address),
      ownAddresses: [...identity.ownAddresses, ...senders.map(({ address }) => ownAddress(address))],
    },
    profile: profileOf(kit.profile),
    now,
    findForm: (name) => kit.forms[name],
  };
  if (!original) return { draft: withSentFolder(finished(composeDraft(settings), sender), kit, 'new'), files: [] };

  const { kind, source } = original;
  const tree = original.tree ?? readPartTree(source);
  const limit = kind === 'forward' && [...walkParts(tree)].find((part) => part.limit)?.limit;
  if (limit) throw new MailhouseError('limit', `Parts would be left out, as ${limit}. Forward it as an attachment.`);
  const text = await {
    reply: () => replyDraft(source, settings, { group: false, tree }),
    'reply-all': () => replyDraft(source, settings, { group: true, tree }),
    forward: () => forwardDraft(source, settings, { inline: true, tree }),
    'forward-attached': () => forwardDraft(source, settings, { inline: false }),
    redistribute: () => redistributeDraft(source, settings),
  }[kind]();
  const files = ORIGIN_KINDS[kind] === 'forward' ? forwarded(source, kind === 'forward' ? tree : undefined) : [];
  return { draft: withSentFolder(finished(text, sender), kit, kind), files };
}

/** Our forms file the copy by role. One of the user's keeps its Fcc, unless the role has been taken from that folder. */
function withSentFolder(draft: Draft, { sent, forms }: DraftKit, kind: keyof typeof FORM_NAMES): Draft {
  const named = draftField(draft, 'Fcc').replace(/^\+/, '');
  if (!sent || !named || (forms[FORM_NAMES[kind]] !== undefined && named !== sent.insteadOf)) return draft;
  return withDraftField(draft, 'Fcc', `+${sent.folder}`);
}

export function ownAddress(address: string) {
  const at = address.lastIndexOf('@');
  return { mailbox: address.slice(0, at).toLowerCase(), host: address.slice(at + 1).toLowerCase() };
}

function addressee(message: ByteSource, kit: DraftKit): Sender | undefined {
  const header = readHeader(message);
  const budget = new DecodingBudget(limits.decodedFieldBytes / 4);
  for (const value of RECIPIENT_FIELDS.flatMap(
    (name) => firstEntries(header, name, limits.repliedPeople, budget).lists,
  )) {
    for (const { address } of parseAddressList(unfold(value)).mailboxes) {
      const sender = kit.senders.find((each) => each.address.toLowerCase() === address.toLowerCase());
      if (sender) return sender;
      const isOwn = address.toLowerCase() === kit.address || isOwnAddress(kit.identity, address);
      if (address.includes('@') && isOwn) return { ...kit.senders[0], address };
    }
  }
  return undefined;
}

/** The parts of `tree`, if the text is forwarded inline; else the message itself. */
function forwarded(message: ByteSource, tree: Part | undefined): Forwarded[] {
  if (!tree) {
    const subject = readEnvelope(readHeader(message)).subject.slice(0, 60);
    return [{ name: `${subject || 'message'}.eml`, content: withoutAnnotations(message) }];
  }
  return [...walkParts(tree)]
    .filter((part) => isAttachment(part) || part.type.startsWith('image/'))
    .map((part) => ({
      name: partFilename(part) || `part.${isMessage(part) ? 'eml' : part.type.replace(/.*[/.+-]/, '')}`,
      content: partContent(message, part),
    }));
}

/** Leaves room to write, above the signature and whatever is quoted. */
function finished(text: string, sender: Sender): Draft {
  const form = draftFromForm(text);
  const prefix = addressPrefix(form);
  const from = draftField(form, `${prefix}From`) || personText(sender.name, sender.address);
  const rest = [signatureBlock(sender.signature), form.body.replace(/^\n+/, '')].filter(Boolean).join('\n');
  const body = prefix || rest === '' ? '' : `\n\n${rest}`;
  return { ...withDraftField(form, `${prefix}From`, from), body };
}
