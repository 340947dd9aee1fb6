import type { LockedFolder } from './folder.ts';
import { directoryIdentity } from './folders.ts';
import { renumberMessages } from './journal/renumber.ts';
import { giveWay } from './slices.ts';
import type { Tree } from './tree.ts';

/** Numbers the messages from 1 without gaps. Gives the new number of each that moved, by its old one. */
export async function packFolder(tree: Tree, folder: LockedFolder): Promise<Map<number, number>> {
  const moves = new Map<number, number>();
  // A subfolder such as archive/2020 looks like a message, but must keep its name.
  const subfolders = new Set<number>();
  for (const number of folder.messages) {
    if (directoryIdentity(`${folder.path}/${number}`)) subfolders.add(number);
    await giveWay();
  }
  let next = 1;
  for (const number of folder.messages.filter((each) => !subfolders.has(each))) {
    while (subfolders.has(next)) next++;
    if (number !== next) moves.set(number, next);
    next++;
  }
  await renumberMessages(tree, folder, moves);
  return moves;
}
