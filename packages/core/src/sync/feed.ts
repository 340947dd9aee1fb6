import { z } from 'zod';
import type { Epoch, Key } from '../message/key.ts';
import type { Summary } from '../message/summary.ts';
import { folderSchema } from './operation.ts';

/** One line of the message list. */
export interface Row extends Summary {
  key: Key;
  /** Of the index that gave out the key. A row may outlive the cursor that it came with. */
  epoch?: Epoch;
  /** For references: see `referenceSchema`. */
  fileId?: string;
  /** Rows with one print have the same bytes, and it changes with any of them. The first release sent none. */
  print?: string;
  /** Names its conversation. When two are joined, the rows whose name changes are sent again. */
  thread?: number;
  folder: string;
  number: number;
  /** Without `cur`, which belongs to the terminal. */
  sequences: string[];
  /** Written by the mailbox's owner. */
  isOwn: boolean;
}

export interface Folder {
  name: string;
  total: number;
  unseen: number;
  /** Why its messages or its sequences could not be read. */
  warning?: string;
}

/** A folder's change of name, which its subfolders share. */
export interface Rename {
  /** Of the operation. */
  id: string;
  folder: string;
  to: string;
}

/** The names that the profile and the roles give to things. */
export interface Layout {
  inbox: string;
  drafts: string;
  trash: string;
  /** Read these four with `folderFor`. */
  sent?: string;
  archive?: string;
  snoozed?: string;
  junk?: string;
  /** A message is unseen when it is in the first of these. Marking changes them all, as `show` does. */
  unseen: [string, ...string[]];
  /** The Previous-Sequence and the Sequence-Negation, if set. A label's sequence has to keep clear of both. */
  previous?: string[];
  negation?: string;
  /** Profile lines that the web assumes and the profile lacks. */
  assumed: string[];
  /** The latest that the app made, oldest first, for a device that remembers folders by name. */
  renames?: Rename[];
  /** Folders that are not shown, as they are symbolic links that lead out of the tree. */
  linkedOut?: string[];
}

export const pullSchema = z.object({
  cursor: z.string().max(100).optional(),
  /** The folders whose listings the client holds, and so wants changes for. `all` includes the window's. */
  held: z.array(folderSchema).max(10_000).or(z.literal('all')).default([]),
  /** The rows in view, counted from the newest. They are sent unless the client has them and they still stand. */
  window: z
    .object({
      folder: folderSchema,
      offset: z.int().nonnegative(),
      count: z.int().positive().max(500),
      has: z.boolean().default(false),
      /** Rows to send in the place of those at `offset`. */
      numbers: z.array(z.int().positive()).max(500).optional(),
    })
    .optional(),
});

export type Pull = z.infer<typeof pullSchema>;

/** All that changed since a cursor, as it stands at one moment. */
export interface Changes {
  /** `epoch.position`. The epoch changes when the index is rebuilt. */
  cursor: string;
  /** Sent when folders came or went, or the profile changed; `folders` is then complete. */
  layout?: Layout;
  folders: Folder[];
  /** Held listings to drop: the folder is gone, or so much changed that a new listing is cheaper. */
  stale: string[];
  /** The window's folder, if not held or stale. Numbers are ranges, as in a sequence file. */
  listing?: { folder: string; numbers: string };
  rows: Row[];
  /** Numbers that no longer hold a message. */
  vacated: { folder: string; number: number }[];
}
