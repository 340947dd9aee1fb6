import { readAliases } from './drafts/aliases.ts';
import { storeAttachment } from './drafts/attachment-files.ts';
import { checkTree } from './health/check-tree.ts';
import type { Mailbox } from './mailbox.ts';
import type { OpenMailbox } from './opening/open-mailbox.ts';
import { openConfinedTree, ownerOf } from './opening/owner.ts';
import { dropHeld, readHeld } from './receiving/held-messages.ts';
import { withWholeMessage } from './receiving/whole-message.ts';
import { exportFolder, exportTree } from './transfer/exporting.ts';
import { importFiles } from './transfer/importing.ts';
import { listContacts, setContact } from './user-files/address-book.ts';
import { listForms, saveForm } from './user-files/forms.ts';
import { editableEntries, setEntries } from './user-files/profile-entries.ts';
import type { Occasion } from './values.ts';

/** Lends the mailbox with its index, which only one thread may keep. */
type Opener = <T>(work: (open: OpenMailbox) => T | Promise<T>) => Promise<T>;

const HIDDEN_ENTRY = /#|secret|password|credentials/i;

/** The mailbox of a tree that this thread can reach. A call that needs no index does not open it. */
export function localMailbox({ mount, isRepeat }: Occasion, open: Opener): Mailbox {
  const tree = () => openConfinedTree(mount);
  const identity = () => ownerOf(tree().profile, mount).identity;
  return {
    pull: (pull) => open(({ sync }) => sync.pull(pull)),
    apply: (operation, linked) => open(({ sync }) => sync.apply(operation, linked)),
    bodies: (messages) => open(({ sync }) => sync.bodies(messages)),
    wake: (messages, origin) => open(({ sync }) => sync.wake(messages, origin)),

    sortedPage: (wanted) => open(({ sortedFolders }) => sortedFolders.page(wanted)),
    search: (wanted) => open(({ finder }) => finder.find(wanted)),
    conversation: (message) => open(({ conversations }) => conversations.around(message)),
    conversationsIn: (wanted) => open(({ conversations }) => conversations.inFolder(wanted)),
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
    storeAttachment: async (name, content) => storeAttachment(tree(), name, content),
    suggestAddresses: (typed) => open(({ drafts }) => drafts.suggest(typed)),

    identity: async () => identity(),
    aliases: async () => readAliases(tree()),
    hasDraft: (draft) => open(({ posting }) => posting.hasDraft(draft)),
    buildDraft: (draft, origin) => open(({ posting }) => posting.build(draft, origin)),
    checkFolders: (folders) => open(({ posting }) => posting.checkFolders(folders)),
    fileCopy: (folder, content) =>
      withWholeMessage(mount, content, (message) => open(({ posting }) => posting.fileCopy(folder, message, isRepeat))),
    annotateOriginal: (origin, parentId, lines) => open(({ posting }) => posting.annotate(origin, parentId, lines)),
    finishDraft: (draft) => open(({ drafts }) => drafts.finish(draft)),

    deliver: (content, envelope) =>
      withWholeMessage(mount, content, (message) =>
        open(({ receiving }) => receiving.deliver(message, envelope, isRepeat)),
      ),
    has: (content) => withWholeMessage(mount, content, (message) => open(({ receiving }) => receiving.has(message))),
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
    saveForm: async (change) => saveForm(tree(), change),
    contacts: async () => listContacts(tree()),
    setContact: async (change) => setContact(tree(), change),
    profileEntries: async (isAdmin) => editableEntries(tree(), isAdmin),
    setProfileEntries: async (changes, isAdmin) => setEntries(tree(), changes, isAdmin),
    completeProfile: () => open(({ sync }) => sync.completeProfile()),

    commands: async () => (await import('./command-bar/allowed.ts')).describeAllowed(),
    runLine: async (line) => (await import('./command-bar/run-line.ts')).runLine({ ...line, mount }),
    followCurrent: (current) => open(({ places }) => places.follow(current)),
    pin: (messages) => open(({ places }) => places.pin(messages)),
    findSeen: (message) => open(({ places }) => places.find(message)),
    keysOf: async (messages) => {
      const found = await open(({ places }) => places.keysOf(messages.map((message) => message ?? undefined)));
      return found.map((message) => message ?? null);
    },

    importFiles: async (folder, files) => importFiles(tree(), mount.scratch, folder, files),
    exportFolder: async (folder) => exportFolder(tree(), folder),
    exportTree: async () => exportTree(tree()),
    snapshot: async () => (await import('./snapshot/snapshot.ts')).snapshotMailbox(mount),
    usedBytes: () => open(({ messages }) => messages.usedBytes()),
    indexState: async () => (await import('./index/index-state.ts')).indexState(mount.index),
    check: (maxMessageBytes) => checkTree(mount, maxMessageBytes),
  };
}
