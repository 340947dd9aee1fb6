import { MailhouseError } from '@mailhouse/core/errors';
import { addToSequence } from '@mailhouse/core/sequences/sequence-file';
import { checkSequenceName } from '@mailhouse/core/sequences/sequence-name';
import type { LockedFolder } from './folder.ts';
import { isWritable } from './folders.ts';

/** The switches that mark, pick and rcvstore share. */
interface SequenceOptions {
  /** Start from an empty sequence when adding, and from a full one when deleting. */
  zero?: boolean | undefined;
  /** Left out, the sequence stays as it is, and a new one is public if it can be. */
  isPublic?: boolean | undefined;
}

export function addMessagesToSequence(
  folder: LockedFolder,
  name: string,
  numbers: readonly number[],
  { zero, isPublic }: SequenceOptions = {},
): void {
  checkSequenceName(name);
  setVisibility(folder, name, isPublic);
  if (zero) folder.sequences.get(name)?.clear();
  addToSequence(folder.sequences, name, numbers);
}

export function deleteMessagesFromSequence(
  folder: LockedFolder,
  name: string,
  numbers: readonly number[],
  { zero, isPublic }: SequenceOptions = {},
): void {
  checkSequenceName(name);
  if (!zero && !folder.sequences.has(name)) throw new MailhouseError('missing', `no such sequence as ${name}`);
  setVisibility(folder, name, isPublic);
  if (zero && name !== 'cur') addToSequence(folder.sequences, name, folder.messages);
  for (const number of numbers) folder.sequences.get(name)?.delete(number);
}

function setVisibility(folder: LockedFolder, name: string, isPublic: boolean | undefined): void {
  if (isPublic && !isWritable(folder.path)) {
    throw new MailhouseError('refused', `folder ${folder.name} is read-only, so -public not allowed`);
  }
  if (isPublic) folder.privateSequences.delete(name);
  if (isPublic === false) folder.privateSequences.add(name);
}
