import { accessSync, constants } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { currentMessage, setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import type { Folder } from '@mailhouse/store/folder';
import { changeFolder, readFolder } from '@mailhouse/store/folder-access';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { attempt } from '@mailhouse/store/system-error';
import { folderPath } from '@mailhouse/store/tree';
import { chosenFolder } from './folder-names.ts';
import type { Session } from './session.ts';

export interface Selection {
  folder: Folder;
  /** Ascending. */
  numbers: number[];
}

/** Gives `folder` back, or fails in nmh's words if it cannot be entered. */
export function existingFolder({ tree }: Session, folder: string): string {
  const path = folderPath(tree, folder);
  attempt(`unable to change directory to ${path}`, () => accessSync(`${path}/`, constants.X_OK));
  return folder;
}

/** The messages of `folder` that `specs` name, or that `fallback` does if there are none. */
export function selectIn(session: Session, folder: Folder, specs: readonly string[], fallback: string): number[] {
  if (folder.messages.length === 0) throw new MailhouseError('missing', `no messages in ${folder.name}`);
  const negation = session.setting('Sequence-Negation');
  const numbers = expandSpecs(folder, specs.length > 0 ? specs : [fallback], { negation });
  session.host.frontEnd?.selected(folder.name, numbers);
  return numbers;
}

/** Reads the `[+folder] [msgs]` of a command line. Changes nothing: see `recordSelection`. */
export async function selectMessages(
  session: Session,
  args: { folders: readonly string[]; words: readonly string[] },
  fallback: string,
): Promise<Selection> {
  const folder = await readFolder(session.tree, existingFolder(session, chosenFolder(session, args)));
  return { folder, numbers: selectIn(session, folder, args.words, fallback) };
}

interface Effects {
  /** The new current message. */
  cur?: number | undefined;
  /** Messages to take out of the Unseen-Sequence. */
  seen?: readonly number[];
  /** Leave the Previous-Sequence as it is. */
  keepsPrevious?: boolean;
}

/** Makes the folder current and sets the Previous-Sequence. The folder is locked only if there is a change to make. */
export async function recordSelection(
  session: Session,
  { folder, numbers }: Selection,
  { cur, seen = [], keepsPrevious }: Effects = {},
): Promise<void> {
  const unseen = wordsOf(session.setting('Unseen-Sequence'));
  const isSeenNews = unseen.some((name) => seen.some((number) => folder.sequences.get(name)?.has(number)));
  const isCurNews = cur !== undefined && cur !== currentMessage(folder.sequences);
  await session.setCurrentFolder(folder.name);
  if (!isSeenNews && !isCurNews && !session.setting('Previous-Sequence')) return;
  await changeFolder(session.tree, folder.name, (locked) => {
    if (!keepsPrevious) setPreviousSequence(session.tree, locked, numbers);
    for (const name of unseen) for (const number of seen) locked.sequences.get(name)?.delete(number);
    if (cur !== undefined) setCurrentMessage(locked.sequences, cur);
  });
}
