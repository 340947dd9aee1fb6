import type { Identity } from '@mailhouse/core/address/identity';
import type { Alias } from '@mailhouse/core/aliases/alias-file';
import type { DraftKit } from '@mailhouse/core/draft/begin-draft';
import type { Key } from '@mailhouse/core/message/key';
import type { WaysToUnsubscribe } from '@mailhouse/core/reading/unsubscribe';
import type { Body } from '@mailhouse/core/sync/body';
import type { Changes, Pull } from '@mailhouse/core/sync/feed';
import type { Operation, Outcome, Reference } from '@mailhouse/core/sync/operation';
import type { Cur, JobResult, Line, Pinned, Seen } from './command-bar/job.ts';
import type { Attachment, Origin, Start, StoredDraft, WebDraft } from './drafts/web-draft.ts';
import type { Finding } from './health/finding.ts';
import type { Page, Range } from './lists/page.ts';
import type { Condition, TypedRule } from './rules/rule-schema.ts';
import type { Snapshot } from './snapshot/pieces.ts';
import type * as Value from './values.ts';
import type { Bytes, Streaming } from './wire/streams.ts';

/**
 * All that can be done with one tree, and the server's only way to it. Arguments and results are plain JSON or
 * streams, and name no path, so the other end may be a thread or another user's process. Whoever is given a stream
 * reads it to its end or returns its iterator. A call that would pass the quota fails with the kind `full`.
 */
export interface Mailbox {
  // Keeping a replica in step
  pull(pull: Pull): Promise<Changes>;
  /** `linked` is for an unlink: the copies that its refile made. Safe to repeat after a crash. */
  apply(operation: Operation, linked?: Reference[]): Promise<Outcome>;
  bodies(messages: Reference[]): Promise<Body[]>;
  /** Removes some of what came into the trash before a time, provided that `directory` is still the trash. */
  removeOldTrash(wanted: { before: number; directory: string | null }): Promise<Value.TrashReport>;
  /** Brings snoozed messages back as unseen, unless they have been filed since. */
  wake(messages: Reference[], origin: string): Promise<void>;

  // Lists
  sortedPage(wanted: Value.Arrangement & Range): Promise<Page>;
  sortedStretch(wanted: Value.WantedStretch): Promise<Value.Stretch>;
  search(wanted: { query: string; timeZone: string; locate?: Key | undefined } & Range): Promise<Page>;
  conversation(message: Reference): Promise<Value.Conversation>;
  conversationsIn(wanted: { folder: string; numbers: number[]; held: string }): Promise<Value.FolderConversations>;
  conversationPlaces(threads: number[], folder: string): Promise<Value.ConversationPlaces>;
  keysIn(folder: string, ends?: [Reference, Reference]): Promise<Value.FolderKeys>;

  // Reading
  view(message: Reference): Promise<Value.ViewedMessage>;
  heads(messages: Reference[]): Promise<Value.MessageHead[]>;
  /** A decoded part, or else the whole file. */
  download(message: Reference, part?: string): Promise<Streaming<Value.DownloadLabel>>;
  waysToUnsubscribe(message: Reference): Promise<WaysToUnsubscribe>;
  joinPieces(piece: Reference): Promise<Reference>;

  // Writing
  draftKit(senders: DraftKit['senders']): Promise<DraftKit>;
  startDraft(start: Start, senders: DraftKit['senders']): Promise<{ draft: WebDraft; origin?: Origin }>;
  openDraft(draft: Reference): Promise<{ draft: WebDraft; stored: StoredDraft }>;
  saveDraft(draft: WebDraft, replaces?: StoredDraft): Promise<{ stored: StoredDraft; isConflict: boolean }>;
  /** With `size`, the room for all of it is taken at once, so that of several uploads the first that fit go through. */
  storeAttachment(name: { id: string; name: string; size?: number }, content: Bytes): Promise<Attachment>;
  /** For a draft that was given up unsaved. Those that a saved draft names stay. */
  dropAttachments(ids: string[]): Promise<void>;
  suggestAddresses(typed: string): Promise<Value.Suggestion[]>;

  // Sending
  identity(): Promise<Identity>;
  aliases(): Promise<Alias[]>;
  /** Whether the draft folder still has the draft, just as it was. */
  hasDraft(draft: StoredDraft): Promise<boolean>;
  /** The draft as `post` would be given it: in MIME form, or joined to what it redistributes. */
  buildDraft(draft: StoredDraft, origin?: Origin): Promise<Streaming<Value.BuiltDraft>>;
  /** Refuses any that is not there and could not be made. */
  checkFolders(folders: string[]): Promise<void>;
  /** Refuses a message whose copies would not fit, while it can still be kept from going. */
  checkRoomForCopies(folders: string[], size: number): Promise<void>;
  fileCopy(folder: string, message: Bytes): Promise<void>;
  annotateOriginal(origin: Origin | undefined, parentId: string | undefined, lines: string[]): Promise<void>;
  /** Clears away a draft that has been sent. */
  finishDraft(draft: StoredDraft): Promise<void>;

  // Receiving
  /** Runs the rules. Once this returns the message is on disk; if it throws, the caller must keep the message. */
  deliver(message: Bytes, envelope: Value.Envelope): Promise<Value.Receipt>;
  /** Whether some folder has the message: the check for duplicates after a crash. */
  has(message: Bytes): Promise<boolean>;
  /** A message that a rule holds for redistribution, if it is still there. */
  readHeld(id: string): Promise<Bytes | undefined>;
  fileHeld(id: string): Promise<void>;
  dropHeld(id: string): Promise<void>;

  // The user's files
  rules(): Promise<Value.RuleFile>;
  /** A number stands for that line of the file, as it was in `version`. */
  setRules(version: string, lines: (number | TypedRule)[]): Promise<Value.RuleFile>;
  previewRule(condition: Condition, folder: string): Promise<Value.RulePreview>;
  findByRule(condition: Condition, folder: string): Promise<Reference[]>;
  forms(): Promise<Value.Forms>;
  saveForm(change: Value.FormChange): Promise<void>;
  contacts(): Promise<Value.Contact[]>;
  setContact(change: { contact: Value.Contact | null; was: Value.Contact | null }): Promise<void>;
  profileEntries(isAdmin: boolean): Promise<Value.ProfileEntry[]>;
  setProfileEntries(changes: Value.EntryChange[], isAdmin: boolean): Promise<void>;
  /** Adds the lines that the layout assumes to the profile, so that the terminal agrees with the web. */
  completeProfile(): Promise<void>;

  // The command bar
  commands(): Promise<Value.CommandHelp[]>;
  runLine(line: Line): Promise<JobResult>;
  followCurrent(current: Cur[]): Promise<Cur[]>;
  /** Gives a line what it needs to tell whether each message is still at its number. */
  pin<Message extends Cur>(messages: Message[]): Promise<Pinned<Message>[]>;
  findSeen(message: Seen): Promise<Seen | undefined>;
  /** Brings the index up to what a command did, and gives each message the index's key. */
  keysOf(messages: (Seen | null)[]): Promise<(Seen | null)[]>;

  // The whole tree
  /** `files` gives a file's name, then its bytes, and so on. The import runs for as long as its reports are read. */
  importFiles(folder: string, files: AsyncIterable<string | Uint8Array>): Promise<AsyncIterable<Value.ImportReport>>;
  exportFolder(folder: string): Promise<Bytes>;
  exportTree(): Promise<Bytes>;
  /** For a backup: the tree as it was at one moment. It holds no lock for long, even if it is not read. */
  snapshot(): Promise<Snapshot>;
  /** What counts towards the quota. */
  usedBytes(): Promise<number>;
  indexState(): Promise<Value.IndexState>;
  /** What `doctor` reports of the tree. */
  check(maxMessageBytes: number): Promise<Finding[]>;
}
