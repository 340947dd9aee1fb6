import { parseAddressList } from '@mailhouse/core/address/address-list';
import type { Identity } from '@mailhouse/core/address/identity';
import { personText } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import { storedDraftSchema } from '@mailhouse/mailbox/drafts/web-draft';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import { type Bytes, isStream } from '@mailhouse/mailbox/wire/streams';
import { z } from 'zod';
import type { Holder } from './holder.ts';

// An agent is its owner's program, and may say anything. What only goes on to its own members can harm nobody else.
// What the server stores, acts on or shows to an admin is checked here.

const text = (most: number) => z.string().transform((whole) => whole.slice(0, most));
const line = z
  .string()
  .max(1000)
  .regex(/^\P{Cc}*$/u);
const count = z.number().nonnegative();
const bytes = z.custom<Bytes>(isStream);

const SCHEMAS: { [Name in keyof Mailbox]?: z.ZodType<Awaited<ReturnType<Mailbox[Name]>>> } = {
  apply: z.object({
    id: text(64),
    problem: text(2000).optional(),
    copies: z.array(referenceSchema).max(2000).optional(),
  }),
  removeOldTrash: z.object({
    directory: line.nullable(),
    removed: z.array(referenceSchema.shape.key).max(1000),
    oldest: count.optional(),
  }),
  saveDraft: z.object({ stored: storedDraftSchema, isConflict: z.boolean() }),
  download: z.object({ type: line, filename: line, content: bytes }),
  aliases: z.array(z.object({ name: z.string(), isVisible: z.boolean(), members: z.array(z.string()) })).max(100_000),
  buildDraft: z.object({
    isResent: z.boolean(),
    subject: text(1000),
    textDigest: z.string().max(64),
    parentId: text(1000).optional(),
    content: bytes,
  }),
  deliver: z.object({
    isKept: z.boolean(),
    held: z.array(z.object({ id: z.uuid(), addresses: z.array(line).max(1000) })).max(100),
    notices: z.array(text(1000)),
    announcement: z
      .object({ text: text(1000), folder: folderSchema.optional(), message: referenceSchema.shape.key.optional() })
      .optional(),
  }),
  readHeld: bytes.optional(),
  indexState: z.object({
    state: z.enum(['absent', 'damaged', 'behind', 'complete']),
    messages: count,
    indexed: count,
    mailBytes: count,
  }),
  check: z.array(z.object({ level: z.enum(['FAIL', 'warn']), what: text(2000), advice: text(2000) })).max(1000),
};

const identitySchema = z.object({ name: line, localMailbox: line });

/** The owner writes the profile, so its addresses would let them send in a colleague's name. */
function withServerAddresses({ name, localMailbox }: z.infer<typeof identitySchema>, holder: Holder): Identity {
  const addresses = [holder.address, ...holder.extraAddresses];
  const ownAddresses = addresses.map((address) => {
    const at = address.lastIndexOf('@');
    return { mailbox: address.slice(0, at), host: address.slice(at + 1) };
  });
  const [named] = parseAddressList(localMailbox).mailboxes;
  const isOwn = named && addresses.includes(named.address.toLowerCase());
  const { mailbox: user = '', host = '' } = ownAddresses[0] ?? {};
  return {
    user,
    host,
    name,
    ownAddresses,
    localMailbox: isOwn ? localMailbox : personText(named?.name ?? '', holder.address),
  };
}

export function checkedAnswer(name: keyof Mailbox, answer: unknown, holder: Holder): unknown {
  const schema =
    name === 'identity' ? identitySchema.transform((said) => withServerAddresses(said, holder)) : SCHEMAS[name];
  const checked = schema?.safeParse(answer) ?? { success: true, data: answer };
  if (checked.success) return checked.data;
  throw new MailhouseError('system', "The mailbox's agent gave an answer that the server can't use.");
}
