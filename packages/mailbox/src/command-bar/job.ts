import type { Key } from '@mailhouse/core/message/key';
import type { Place } from '../index/examine.ts';
import type { Mount } from '../opening/owner.ts';
import type { Claim, Purpose } from '../quota/claim.ts';

/** The message at a place, by its key. A command has no index, and gives the key of the file. */
export interface Seen extends Place {
  key: Key;
}

/** A current message. It has no key once it has gone and only its number is left. */
export interface Cur extends Place {
  key?: Key | undefined;
}

/** For a command to check a place by: the key of the file, if the index found the message there. */
export type Pinned<Message> = Message & { fileKey?: Key | undefined };

/** A line of the command bar, with the device's own context. */
export interface Line {
  line: string;
  folder: string;
  stack: string[];
  cur: Pinned<Cur>[];
  /** What the user sees under the numbers that the line names. */
  shown: Pinned<Seen>[];
  /** By question. */
  answers: Record<string, boolean>;
}

export interface Job extends Line {
  mount: Mount;
  claim(purpose: Purpose): Claim;
}

export interface Piece<Message = Seen> {
  text: string;
  isError?: true;
  message?: Message;
}

export interface MadeDraft {
  kind: 'new' | 'reply' | 'reply-all' | 'forward' | 'forward-attached' | 'redistribute';
  text: string;
  original?: Seen | undefined;
  /** The line chose this, so the app's own is not wanted. */
  keepsBody: boolean;
  keepsSender: boolean;
}

export interface JobResult {
  status: number;
  output: Piece[];
  folder: string;
  stack: string[];
  cur: Cur[];
  /** The command stopped to ask this. */
  question?: string;
  /** The command was refused because this is no longer at its number. */
  moved?: Seen;
  /** For the reader, or if it is a draft for the composer. */
  opens?: { message: Seen; isDraft: boolean };
  draft?: MadeDraft;
}
