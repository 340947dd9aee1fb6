import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import { type Fault, faultOf } from './fault.ts';

/** What travels between two ends: JSON, and for a piece of a stream perhaps bytes. */
export interface Packet {
  text: string;
  bytes?: Uint8Array;
}

const id = z.int();

/** An argument or a result. With both, the stream is the `content` of the value. */
const slotSchema = z.object({ value: z.unknown().optional(), stream: id.optional() });

const failureSchema = z.object({
  /** Without a kind it is a bug. */
  kind: z.enum(['invalid', 'missing', 'refused', 'limit', 'full', 'system']).optional(),
  message: z.string(),
  fault: z.custom<Fault>(),
});

export const messageSchema = z.discriminatedUnion('is', [
  z.object({ is: z.literal('call'), id, name: z.string(), args: z.array(slotSchema) }),
  /** Asks for a stream's next piece, or with `isFirst` for its first. */
  z.object({ is: z.literal('pull'), id, stream: id, isFirst: z.boolean() }),
  z.object({ is: z.literal('drop'), id, stream: id }),
  /** Answers one of the above. For a pull, no `result` is the end of the stream. */
  z.object({ is: z.literal('answer'), id, result: slotSchema.optional(), failure: failureSchema.optional() }),
  z.object({ is: z.literal('news'), news: z.unknown() }),
]);

export type Slot = z.infer<typeof slotSchema>;
export type Failure = z.infer<typeof failureSchema>;
export type Message = z.infer<typeof messageSchema>;

export function failureOf(error: unknown): Failure {
  const isSystem = error instanceof Error && 'syscall' in error;
  const kind = error instanceof MailhouseError ? error.kind : isSystem ? 'system' : undefined;
  return { kind, message: kind && error instanceof Error ? error.message : '', fault: faultOf(error) };
}
