import type { Row } from '@mailhouse/core/sync/feed';
import { z } from 'zod';

export const rangeSchema = z.object({
  offset: z.int().nonnegative().default(0),
  count: z.int().positive().max(500).default(30),
});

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
  /** Why a search was taken as plain words. */
  problem?: string;
}
