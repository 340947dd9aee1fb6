import { isKey, type Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';
import { z } from 'zod';

export const rangeSchema = z.object({
  offset: z.int().nonnegative().default(0),
  count: z.int().positive().max(500).default(30),
});

/** A message to find in a list. It comes from an address, and what is no key is merely not found. */
export const soughtSchema = z
  .string()
  .transform((text) => (isKey(text) ? (text as Key) : undefined))
  .optional();

export type Range = z.infer<typeof rangeSchema>;

/** A stretch of a list that the server puts in order. */
export interface Page {
  total: number;
  items: {
    /** The message shown, then the others of its conversation in the same folder. */
    rows: Row[];
    /** Of the conversation, in all folders. */
    count?: number;
    /** The text around a match. */
    excerpt?: string;
  }[];
  /** How many messages have yet to be looked at. Until none has, the list may lack some, and is worth asking for again. */
  remaining: number;
  /** The message that a search was asked to locate, if it is among the results. */
  located?: { index: number; row: Row };
  /** Why a search was taken as plain words. */
  problem?: string;
}
