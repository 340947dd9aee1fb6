import { rmSync } from 'node:fs';
import { addToSequence } from '@mailhouse/core/sequences/sequence-file';
import { checkSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { syncDirectory, writeTemporaryFile } from './durable-file.ts';
import { changeFolder } from './folder-access.ts';
import { placeMessage } from './link-message.ts';
import { attempt } from './system-error.ts';
import { folderPath, protection, type Tree } from './tree.ts';

/**
 * Adds a message to an existing folder and gives its number, once it is safely on disk.
 * If it throws, no message was added, so a delivery can be tried again.
 */
export async function addMessage(
  tree: Tree,
  folder: string,
  content: Uint8Array | Iterable<Uint8Array>,
  { sequences = [] }: { sequences?: readonly string[] } = {},
): Promise<number> {
  for (const name of sequences) checkSequenceName(name);
  const failure = `unable to add a message to ${folder}`;
  const directory = folderPath(tree, folder);
  const chunks = content instanceof Uint8Array ? [content] : content;
  const temporary = attempt(failure, () => writeTemporaryFile(directory, chunks, protection(tree, 'Msg-Protect')));
  try {
    return await changeFolder(tree, folder, async (locked) => {
      const number = attempt(failure, () => placeMessage(locked, temporary));
      try {
        attempt(failure, () => syncDirectory(directory));
        for (const name of sequences) addToSequence(locked.sequences, name, [number]);
        await locked.save();
        return number;
      } catch (error) {
        rmSync(`${directory}/${number}`, { force: true });
        throw error;
      }
    });
  } finally {
    rmSync(temporary, { force: true });
  }
}
