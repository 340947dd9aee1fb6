import { referenceSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';

const fieldSchema = z.object({
  // nmh takes any line that starts with a dash for the end of the header.
  name: z.string().regex(/^[A-Za-z][\w.-]{0,199}$/, 'not a field name'),
  value: z.string().regex(/^[^\r\n\0]*$/, "a header field can't hold a line break"),
});

export const ATTACHMENT_ID = /(?:tar-)?[0-9a-f]{16}/;

export const attachmentIdSchema = z.string().regex(new RegExp(`^${ATTACHMENT_ID.source}$`), 'not an attachment id');

const attachmentSchema = z.object({
  id: attachmentIdSchema,
  name: z.string().max(255),
  /** -1 if its file has gone. */
  size: z.number(),
});

/** A draft as the browser holds it. */
export const webDraftSchema = z.object({
  fields: z.array(fieldSchema).max(1000),
  body: z.string(),
  attachments: z.array(attachmentSchema).max(1000).default([]),
  /** Written in the terminal, and usable only there. The seal lets the browser keep such a field, but not make one up. */
  terminalFields: z
    .array(z.object({ name: z.string(), value: z.string(), seal: z.string() }))
    .max(1000)
    .default([]),
});

/** The version is a hash of the whole file, so unlike the key it changes with any edit. */
export const storedDraftSchema = referenceSchema.extend({ version: z.string().length(32) });

export const originSchema = z.object({ kind: z.enum(['reply', 'forward', 'redistribute']), message: referenceSchema });

export const startSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('new') }),
  z.object({
    kind: z.enum(['reply', 'reply-all', 'forward', 'forward-attached', 'redistribute']),
    message: referenceSchema,
  }),
]);

export type WebDraft = z.infer<typeof webDraftSchema>;
export type Attachment = z.infer<typeof attachmentSchema>;
export type StoredDraft = z.infer<typeof storedDraftSchema>;
export type Origin = z.infer<typeof originSchema>;
export type Start = z.infer<typeof startSchema>;
