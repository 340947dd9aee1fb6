import { MailhouseError } from '@mailhouse/core/errors';
import { type Profile, wordsOf } from '@mailhouse/core/profile/profile';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import {
  currentMessage,
  formatSequenceFile,
  inFileOrder,
  parseSequence,
  parseSequenceFile,
  type Sequences,
} from '@mailhouse/core/sequences/sequence-file';
import { changeContext, privateEntries, privateEntryName } from './context.ts';
import { OWN_PREFIX } from './durable-file.ts';
import { type FolderListing, isWritable } from './folders.ts';
import { rewriteDataFile } from './locking/data-file.ts';
import type { FileLock } from './locking/lock.ts';
import { confine, folderPath, type Tree } from './tree.ts';

/** A folder as it was when read. */
export interface Folder extends FolderListing {
  readonly name: string;
  readonly path: string;
  /** Public and private. */
  readonly sequences: Sequences;
  /** The names of the sequences that are kept in the context. */
  readonly privateSequences: Set<string>;
  /** False in a read-only folder, or if the profile's `mh-sequences` is empty: then a change makes all private. */
  readonly allowsPublic: boolean;
}

/** A folder whose lock is held. Whoever adds or removes a file keeps `messages` in step. */
export interface LockedFolder extends Folder {
  /**
   * Writes the sequences, without the numbers that are not in `messages`. In a confined tree `cur` changes only
   * when it follows its message to a new number.
   */
  save(options?: { isRenumbered?: boolean }): Promise<void>;
  /** For the length of `work`, `cur` is the folder's own, not a device's. Both then follow `moves`. */
  renumbering(moves: ReadonlyMap<number, number>, work: () => Promise<void>): Promise<void>;
}

export const sequenceFileName = (tree: Tree) => tree.profile.get('mh-sequences') || '.mh_sequences';

/** The folder's sequence file. Its lock is the lock of the whole folder, even if no sequence is public. */
export function sequenceFilePath(tree: Tree, folder: string): string {
  return confine(tree, `${folderPath(tree, folder)}/${sequenceFileName(tree)}`);
}

/** The sequences that are recognised in any letter case. */
export function knownSequenceNames(tree: Tree): string[] {
  return ['cur', ...wordsOf(tree.profile.get('Unseen-Sequence'))];
}

/** Whether the folder holds anything but messages, their backups and the files that MH keeps there. */
export function hasOtherFiles(tree: Tree, { otherFiles }: FolderListing): boolean {
  const sequenceFile = sequenceFileName(tree);
  return otherFiles.some(
    (name) => name !== '@' && ![',', sequenceFile, OWN_PREFIX].some((own) => name.startsWith(own)),
  );
}

interface FolderFiles {
  listing: FolderListing;
  sequenceText: string;
  context: Profile;
  /** Absent if the folder is only being read, or can only be read. */
  lock?: FileLock | undefined;
}

export function loadFolder(tree: Tree, name: string, files: FolderFiles): LockedFolder {
  const { listing, context, lock } = files;
  const path = folderPath(tree, name);
  const hasFile = tree.profile.get('mh-sequences') !== '';
  let savedText = hasFile ? files.sequenceText : '';
  const { sequences, foreignLines } = parseSequenceFile(savedText, listing.messages, knownSequenceNames(tree));

  const savedEntries = new Map<string, string>();
  for (const { sequence, directory, value } of privateEntries(context)) {
    if (directory !== path) continue;
    savedEntries.set(sequence, value);
    sequences.set(sequence, parseSequence(sequence, value, listing.messages));
  }

  let cur = [...(sequences.get('cur') ?? [])];
  let { device } = tree;
  const showDeviceCur = () => {
    const own = device?.cur.get(name);
    if (device) sequences.set('cur', new Set(own === undefined ? [] : [own]));
  };
  const allowsPublic = hasFile && isWritable(path);
  const asRead = allowsPublic ? undefined : formatSequenceFile({ sequences, foreignLines });

  const folder: LockedFolder = {
    ...listing,
    name,
    path,
    sequences,
    privateSequences: new Set(savedEntries.keys()),
    allowsPublic,
    async renumbering(moves, work) {
      if (!device) return work();
      const own = currentMessage(sequences);
      sequences.set('cur', new Set(cur));
      device = undefined;
      await work();
      device = tree.device;
      if (own !== undefined) device?.cur.set(name, moves.get(own) ?? own);
      showDeviceCur();
    },
    async save({ isRenumbered = false } = {}) {
      if (isRenumbered) cur = [...(sequences.get('cur') ?? [])];
      const own = currentMessage(sequences);
      if (own !== undefined) device?.cur.set(name, own);
      if (tree.confined) sequences.set('cur', new Set(cur));
      const isAsRead = !allowsPublic && formatSequenceFile({ sequences, foreignLines }) === asRead;
      const { publicSequences, entries } = divide(folder);
      showDeviceCur();
      if (isAsRead) return;
      if (tree.confined && entries.size > 0) {
        const cause = hasFile ? 'is read-only' : "has no public sequences, as the profile's mh-sequences is empty";
        throw new MailhouseError('refused', `folder ${name} ${cause}`);
      }
      const changed = [...new Set([...entries.keys(), ...savedEntries.keys()])].filter(
        (sequence) => entries.get(sequence) !== savedEntries.get(sequence),
      );
      await changeContext(tree, new Map(changed.map((each) => [privateEntryName(each, path), entries.get(each)])));
      savedEntries.clear();
      for (const [sequence, value] of entries) savedEntries.set(sequence, value);

      const text = formatSequenceFile({ sequences: publicSequences, foreignLines });
      if (!lock || !allowsPublic || text === savedText) return;
      rewriteDataFile(lock, text);
      lock.removeIfEmpty();
      savedText = text;
    },
  };
  showDeviceCur();
  return folder;
}

/** Sorts the sequences into those for the folder's file and those for the context. */
function divide(folder: Folder) {
  const existing = new Set(folder.messages);
  const publicSequences: Sequences = new Map();
  const entries = new Map<string, string>();
  for (const [name, members] of inFileOrder(folder.sequences)) {
    if (name !== 'cur') for (const number of members) if (!existing.has(number)) members.delete(number);
    if (members.size === 0) continue;
    if (folder.allowsPublic && !folder.privateSequences.has(name)) publicSequences.set(name, members);
    else entries.set(name, formatRanges(members));
  }
  return { publicSequences, entries };
}
