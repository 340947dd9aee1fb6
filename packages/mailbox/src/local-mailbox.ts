import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { withWholeMessage } from '@mailhouse/store/whole-message';
import { readAliases } from './drafts/aliases.ts';
import { storeAttachment } from './drafts/attachment-files.ts';
import { removeOldTrash } from './filing/old-trash.ts';
import { checkTree } from './health/check-tree.ts';
import type { Mailbox } from './mailbox.ts';
import type { OpenMailbox } from './opening/open-mailbox.ts';
import { identityIn, openConfinedTree } from './opening/owner.ts';
import { Claim, type HoldRoom, type Purpose } from './quota/claim.ts';
import { ledgerOf } from './quota/ledger.ts';
import { dropHeld, readHeld } from './receiving/held-messages.ts';
import { exportFolder, exportTree } from './transfer/exporting.ts';
import { importFiles } from './transfer/importing.ts';
import { listContacts, setContact } from './user-files/address-book.ts';
import { listForms, saveForm } from './user-files/forms.ts';
import { editableEntries, entriesCost, setEntries } from './user-files/profile-entries.ts';
import type { Mount, Occasion } from './values.ts';
import type { Bytes } from './wire/streams.ts';

/** Lends the mailbox with its index, which only one thread may keep. */
export type Opener = <T>(work: (open: OpenMailbox) => T | Promise<T>) => Promise<T>;

const HIDDEN_ENTRY = /#|secret|password|credentials/i;

/** For the thread that keeps the index. Letting go needs no open mailbox, so it works for a broken one too. */
export function localHoldRoom({ id }: Mount, open: Opener): HoldRoom {
  return async (hold) => (hold.bytes > 0 ? open(({ room }) => room.hold(hold)) : ledgerOf(id).release(hold.id));
}

const sizeOf = (value: unknown) => (value === null ? 0 : Buffer.byteLength(JSON.stringify(value)));

/** The mailbox of a tree that this thread can reach. A call that needs no index does not open it. */
export function localMailbox({ mount, isRepeat }: Occasion, open: Opener, holdRoom: HoldRoom): Mailbox {
  const tree = () => openConfinedTree(mount);
  const identity = () => identityIn(tree().profile, mount);
  const claim = (purpose: Purpose) => new Claim(mount.quotaBytes === undefined ? undefined : holdRoom, purpose);
  const tidying = (growth: number, edit: () => void) => claim('tidying').during(growth, edit);
  const whole = <T>(content: Bytes, use: (message: ByteSource) => Promise<T>) =>
    withWholeMessage(mount.scratch, content, use);
  return {
    pull: (pull) => open(({ sync }) => sync.pull(pull)),
    apply: (operation, linked) => open(({ sync }) => sync.apply(operation, linked)),
    bodies: (messages) => open(({ sync }) => sync.bodies(messages)),
    removeOldTrash: (wanted) => removeOldTrash(tree(), mount, open, wanted),
    wake: (messages, origin) => open(({ sync }) => sync.wake(messages, origin)),

    sortedPage: (wanted) => open(({ sortedFolders }) => sortedFolders.page(wanted)),
    sortedStretch: (wanted) => open(({ sortedFolders }) => sortedFolders.stretch(wanted)),
    search: (wanted) => open(({ finder }) => finder.find(wanted)),
    conversation: (message) => open(({ conversations }) => conversations.around(message)),
    conversationsIn: (wanted) => open(({ conversations }) => conversations.inFolder(wanted)),
    conversationPlaces: (threads, folder) => open(({ conversations }) => conversations.places(threads, folder)),
    keysIn: (folder, ends) => open(({ messages }) => messages.keysIn(folder, ends)),

    view: (message) => open(({ messages }) => messages.view(message)),
    heads: (references) => open(({ messages }) => messages.heads(references)),
    download: (message, part) => open(({ messages }) => messages.download(message, part)),
    waysToUnsubscribe: (message) => open(({ messages }) => messages.unsubscribing(message)),
    joinPieces: (piece) => open(({ messages }) => messages.join(piece)),

    draftKit: (senders) => open(({ drafts }) => drafts.kit(senders)),
    startDraft: (start, senders) => open(({ drafts }) => drafts.start(start, senders)),
    openDraft: (draft) => open(({ drafts }) => drafts.open(draft)),
    saveDraft: (draft, replaces) => open(({ drafts }) => drafts.save(draft, replaces)),
    storeAttachment: (name, content) => claim('mail').during(0, (room) => storeAttachment(tree(), name, content, room)),
    dropAttachments: (ids) => open(({ drafts }) => drafts.dropAttachments(ids)),
    suggestAddresses: (typed) => open(({ drafts }) => drafts.suggest(typed)),

    identity: async () => identity(),
    aliases: async () => readAliases(tree()),
    hasDraft: (draft) => open(({ posting }) => posting.hasDraft(draft)),
    buildDraft: (draft, origin) => open(({ posting }) => posting.build(draft, origin)),
    checkFolders: (folders) => open(({ posting }) => posting.checkFolders(folders)),
    checkRoomForCopies: (folders, size) => open(({ posting }) => posting.checkRoomForCopies(folders, size)),
    fileCopy: (folder, content) =>
      whole(content, (message) => open(({ posting }) => posting.fileCopy(folder, message, isRepeat))),
    annotateOriginal: (origin, parentId, lines) => open(({ posting }) => posting.annotate(origin, parentId, lines)),
    finishDraft: (draft) => open(({ drafts }) => drafts.finish(draft)),

    deliver: (content, envelope) =>
      whole(content, (message) => open(({ receiving }) => receiving.deliver(message, envelope, isRepeat))),
    has: (content) => whole(content, (message) => open(({ receiving }) => receiving.has(message))),
    readHeld: async (id) => readHeld(tree(), id),
    fileHeld: (id) => open(({ receiving }) => receiving.fileHeld(id, isRepeat)),
    dropHeld: async (id) => dropHeld(tree(), id),

    rules: () => open(({ rules }) => rules.read()),
    setRules: (version, lines) => open(({ rules }) => rules.write(version, lines)),
    previewRule: (condition, folder) => open(({ rules }) => rules.preview(condition, folder)),
    findByRule: (condition, folder) => open(({ rules }) => rules.find(condition, folder)),
    forms: async () => ({
      forms: listForms(tree()),
      identity: identity(),
      profile: tree().profile.components.filter(({ name }) => !HIDDEN_ENTRY.test(name)),
    }),
    saveForm: (change) => tidying(sizeOf(change.text) - sizeOf(change.was), () => saveForm(tree(), change)),
    contacts: async () => listContacts(tree()),
    setContact: (change) => tidying(sizeOf(change.contact) - sizeOf(change.was), () => setContact(tree(), change)),
    profileEntries: async (isAdmin) => editableEntries(tree(), isAdmin),
    setProfileEntries: async (changes, isAdmin) =>
      tidying(entriesCost(tree(), changes), () => setEntries(tree(), changes, isAdmin)),
    completeProfile: () => open(({ sync }) => sync.completeProfile()),

    commands: async () => (await import('./command-bar/allowed.ts')).describeAllowed(),
    runLine: async (line) => (await import('./command-bar/run-line.ts')).runLine({ ...line, mount, claim }),
    followCurrent: (current) => open(({ places }) => places.follow(current)),
    pin: (messages) => open(({ places }) => places.pin(messages)),
    findSeen: (message) => open(({ places }) => places.find(message)),
    keysOf: async (messages) => {
      const found = await open(({ places }) => places.keysOf(messages.map((message) => message ?? undefined)));
      return found.map((message) => message ?? null);
    },

    importFiles: async (folder, files) => importFiles(tree(), mount.scratch, folder, files, claim('mail')),
    exportFolder: async (folder) => exportFolder(tree(), folder),
    exportTree: async () => exportTree(tree(), mount.isMounted),
    snapshot: async () => (await import('./snapshot/snapshot.ts')).snapshotMailbox(mount),
    usedBytes: () => open(({ room }) => room.usage.measure()),
    indexState: async () => (await import('./index/index-state.ts')).indexState(mount.index),
    check: (maxMessageBytes) => checkTree(mount, maxMessageBytes),
  };
}
