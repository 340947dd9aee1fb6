import { existsSync } from 'node:fs';
import type { Component } from '@mailhouse/core/profile/components';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { addToSequence, type Sequences, sequenceLines } from '@mailhouse/core/sequences/sequence-file';
import { checkSequenceName, isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { type Folder, knownSequenceNames, sequenceFilePath } from './folder.ts';
import { changeFolder } from './folder-access.ts';
import { isWritable } from './folders.ts';
import { JOURNAL_NAME } from './journal/journal-file.ts';
import { dataLockMethod } from './locking/data-file.ts';
import { readLocked } from './locking/lock.ts';
import { decodeTextFile } from './text-file.ts';
import { folderPath, type Tree } from './tree.ts';

/**
 * Reads, changes and writes the sequences under the folder's lock. Numbers that are no message are dropped. `about` is
 * as for `changeFolder`.
 */
export function changeSequences(
  tree: Tree,
  folder: string,
  change: (sequences: Sequences) => unknown,
  about?: readonly number[],
): Promise<void> {
  const checked = async ({ sequences }: Folder) => {
    const known = new Set(sequences.keys());
    await change(sequences);
    for (const name of sequences.keys()) if (!known.has(name)) checkSequenceName(name);
  };
  return changeFolder(tree, folder, checked, about);
}

/** The folder's public sequences as they are written, without the cost of listing its messages. */
export async function readWrittenSequences(tree: Tree, folder: string): Promise<Component[]> {
  const text = decodeTextFile(await readSequenceFile(tree, folder));
  return sequenceLines(text, knownSequenceNames(tree)).flatMap(({ component }) => component ?? []);
}

/** First finishes a change that a killed command left half made. */
export async function readSequenceFile(tree: Tree, folder: string, known?: Uint8Array): Promise<Uint8Array> {
  const path = folderPath(tree, folder);
  if (existsSync(`${path}/${JOURNAL_NAME}`) && isWritable(path)) await changeFolder(tree, folder, () => {}, []);
  if (tree.profile.get('mh-sequences') === '') return new Uint8Array();
  return readLocked(sequenceFilePath(tree, folder), dataLockMethod(tree), (bytes) => bytes, known);
}

/** Makes each sequence that the profile's Previous-Sequence names hold just `numbers`. */
export function setPreviousSequence(tree: Tree, { sequences }: Folder, numbers: readonly number[]): void {
  for (const name of wordsOf(tree.profile.get('Previous-Sequence')).filter(isSequenceName)) {
    sequences.get(name)?.clear();
    addToSequence(sequences, name, numbers);
  }
}
