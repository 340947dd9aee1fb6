import { folderSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';

const text = z.string().max(1000);
const flag = z.boolean().optional();

export const conditionSchema = z.object({ field: z.string().min(1).max(200), pattern: text });

const actionSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('store'),
    folder: folderSchema.optional(),
    sequences: z.array(text).max(32).optional(),
    unseen: flag,
    create: flag,
    zero: flag,
  }),
  z.object({ kind: z.literal('archive'), path: text, format: z.enum(['mbox', 'mmdf']) }),
  z.object({ kind: z.literal('redistribute'), addresses: z.array(z.string().max(254)).max(20) }),
  z.object({
    kind: z.literal('notify'),
    form: text.regex(/^\w[\w.-]*$/, 'not the name of a form in the mail directory').optional(),
    format: text.optional(),
  }),
  z.object({ kind: z.literal('discard') }),
]);

export const ruleSchema = conditionSchema.extend({ result: z.enum(['A', 'R', '?', 'N']), action: actionSchema });

export type Condition = z.infer<typeof conditionSchema>;
export type TypedRule = z.infer<typeof ruleSchema>;
