// The plain values that the calls of `Mailbox` take and give.

import type { Identity } from '@mailhouse/core/address/identity';
import type { RuleLine } from '@mailhouse/core/delivery/rule-file';
import type { SafeAction } from '@mailhouse/core/delivery/safe-actions';
import type { Epoch, Key } from '@mailhouse/core/message/key';
import type { Component } from '@mailhouse/core/profile/components';
import type { MessageView } from '@mailhouse/core/reading/message-view';
import type { Row } from '@mailhouse/core/sync/feed';
import type { ImportProgress } from '@mailhouse/store/import/import-mail';
import type { Mount } from './opening/owner.ts';

export type { Suggestion } from './drafts/suggest-addresses.ts';
export type { FileNews } from './index/file-news.ts';
export type { IndexState } from './index/index-state.ts';
export type { Arrangement } from './lists/folder-order.ts';
export type { Stretch, WantedStretch } from './lists/sorted-folders.ts';
export type { MessageHead } from './reading/head.ts';
export type { Contact } from './user-files/address-book.ts';
export type { EntryChange } from './user-files/profile-entries.ts';
export type { Mount };

/** What a thread is told with each call. */
export interface Occasion {
  mount: Mount;
  /** The call is made again because its thread died, so a part of it may have been done. */
  isRepeat: boolean;
}

/** `remaining` counts the messages that have yet to be indexed, and so may be missing. */
export interface Conversation {
  rows: Row[];
  remaining: number;
}

export interface ConversationPlaces {
  places: { folder: string; number: number }[];
  remaining: number;
}

export interface FolderConversations {
  conversations: { thread: number; count: number; members: { key: Key; number: number }[]; rows: Row[] }[];
  remaining: number;
}

export interface TrashReport {
  /** Names the directory that is the trash now. Null if there is none. */
  directory: string | null;
  removed: Key[];
  /** When the oldest of the rest came in, if there are any and they were looked at. */
  oldest?: number | undefined;
}

export interface FolderKeys {
  epoch: Epoch;
  /** The key, number and sequences of each. */
  messages: [Key, number, string[]][];
  /** That of each, in the same order. */
  fileIds: string[];
}

export interface ViewedMessage {
  view: MessageView;
  row: Row;
}

export interface DownloadLabel {
  type: string;
  filename: string;
}

export interface BuiltDraft {
  isResent: boolean;
  subject: string;
  /** The same for two drafts that differ only in where they go. */
  textDigest: string;
  /** The Message-ID of what it answers. */
  parentId?: string;
}

/** What came with a message, as opposed to in it. */
export interface Envelope {
  /** Empty for a bounce. */
  sender?: string;
  address?: string;
  /** It has been read already, where it was fetched from. */
  isSeen?: boolean;
}

/** What the user is told of a new message. One that no folder has can't be opened. */
export interface Announcement {
  text: string;
  folder?: string;
  message?: Key;
}

export interface Receipt {
  /** Whether some folder has the message. */
  isKept: boolean;
  held: { id: string; addresses: string[] }[];
  notices: string[];
  announcement?: Announcement;
}

export interface RuleFile {
  version: string;
  /** A rule without an `action` is one that only the terminal can run. */
  lines: (RuleLine & { action: SafeAction | undefined })[];
  exampleArchive: string;
}

export interface RulePreview {
  looked: number;
  count: number;
  rows: Row[];
}

/** With what a format can ask about its surroundings. */
export interface Forms {
  forms: { name: string; text: string }[];
  identity: Identity;
  profile: Component[];
}

/** Null is no file. `was` is the text that the edit started from. */
export interface FormChange {
  name: string;
  text: string | null;
  was: string | null;
}

export interface ProfileEntry {
  name: string;
  /** What the value has to be. */
  holds: string;
  value: string;
}

export interface CommandHelp {
  name: string;
  summary: string;
  usage: string;
  switches: { name: string; help: string; argument: string | undefined }[];
}

/** The last of an import has `result` or `problem`. */
export interface ImportReport {
  added?: number;
  /** From 0 to 1. */
  share?: number;
  result?: Pick<ImportProgress, 'added' | 'duplicates' | 'deleted' | 'problems'>;
  problem?: string;
}
