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
  /** Set while rows of several folders are in view: those of them that the line may mean, and the open message. */
  inView?: Place[] | undefined;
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
  /** Whether the line chose where the copy is filed. */
  keepsFcc: boolean;
}

/** What a line filed, with all that is needed to take it back. */
export interface Filed {
  from: string;
  to: string[];
  /** Whether the messages are still in `from` too. */
  isLink: boolean;
  /** With each one's former number, the sequences that it lost, and its place in each of `to`. */
  messages: { number: number; sequences: string[]; copies: Seen[] }[];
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
  filed?: Filed;
  /** The folder of the rows in view that its numbers meant, where that is not the current one. */
  source?: string;
}
