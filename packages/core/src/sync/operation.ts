import { z } from 'zod';
import { type Epoch, isKey, type Key } from '../message/key.ts';
import { isSequenceName, MOST_SEQUENCE_CHARACTERS } from '../sequences/sequence-name.ts';

/** Whether a folder of this name lies inside the tree is for the store to say. */
export const folderSchema = z.string().min(1).max(1024);

/** The key names the message. Folder and number say where it was last seen, which tells identical copies apart. */
export const referenceSchema = z.object({
  key: z
    .string()
    .refine((text): boolean => isKey(text), 'not a message key')
    .transform((text) => text as Key),
  folder: folderSchema,
  number: z.int().positive().optional(),
  /** The index that gave out the key. Another index may have dealt the suffixes of copies differently. */
  epoch: z
    .string()
    .max(64)
    .transform((text) => text as Epoch)
    .optional(),
  /** From the row. With it, another index too tells the message from all others that have its digest. */
  fileId: z.string().max(64).optional(),
});

const sequencesSchema = z
  .array(z.string().max(MOST_SEQUENCE_CHARACTERS).refine(isSequenceName, 'not a sequence name'))
  .max(32);

const LAST_TIME = Date.UTC(9999, 0);

const id = z.string().min(8).max(64);
const common = { id, messages: z.array(referenceSchema).min(1).max(1000) };

/** Every change that the browser makes to mail. Applying one twice is the same as applying it once. */
export const operationSchema = z.discriminatedUnion('type', [
  z.object({ ...common, type: z.literal('mark'), add: sequencesSchema, remove: sequencesSchema }),
  /** With `link` the source stays, and a folder that already holds the message gets no second copy. */
  z.object({
    ...common,
    type: z.literal('refile'),
    to: folderSchema,
    link: z.boolean().optional(),
    /** For an undo: the number that each message had in `to`, which it gets back if that is free. */
    numbers: z
      .array(
        z
          .int()
          .positive()
          .max(2 ** 31 - 1),
      )
      .max(1000)
      .optional(),
    /** Makes it a snooze: at this time, in milliseconds, those still in `to` go back as unseen. */
    wakeAt: z.int().positive().max(LAST_TIME).optional(),
    /** For the undo of a snooze, that snooze's id. The messages get back the wake times that they had before it. */
    undoes: id.optional(),
  }),
  /** Takes away the copies that the linking refile with the id `link` made of these messages, but never a last copy. */
  z.object({ ...common, type: z.literal('unlink'), link: id }),
  /** As `rmm -unlink`. Unlike the others it never follows a message to another folder: whoever refiled it wants to keep it. */
  z.object({ ...common, type: z.literal('remove') }),
  z.object({ id, type: z.literal('make-folder'), folder: folderSchema }),
  /** Subfolders go with it. It never merges two folders. */
  z.object({ id, type: z.literal('rename-folder'), folder: folderSchema, to: folderSchema }),
  /** Only an empty one: mail may have arrived since the operation was queued. */
  z.object({ id, type: z.literal('remove-folder'), folder: folderSchema }),
  z.object({ id, type: z.literal('pack-folder'), folder: folderSchema }),
]);

export type Reference = z.infer<typeof referenceSchema>;
export type Operation = z.infer<typeof operationSchema>;
export type MessageOperation = Extract<Operation, { messages: unknown }>;
export type FolderOperation = Exclude<Operation, MessageOperation>;

export interface Outcome {
  id: string;
  /** Why the operation, or a part of it, was not carried out. */
  problem?: string;
  /** The copies that a linking refile made. */
  copies?: Reference[];
  /** The wake times that a snooze replaced. */
  formerWakes?: { key: string; epoch: string | null; folder: string; origin: string; wakeAt: number }[];
}
