import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { changeFolder, readFolder } from '@mailhouse/store/folder-access';
import { messagePath } from '@mailhouse/store/message-file';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { confine } from '@mailhouse/store/tree';
import { folderName } from './folder-names.ts';
import { existingFolder } from './selection.ts';
import type { Session } from './session.ts';

/** What `-draft` names: the current message of the profile's Draft-Folder, or else the file `draft`. */
export async function currentDraftPath(session: Session): Promise<string> {
  const { tree } = session;
  const setting = session.setting('Draft-Folder');
  if (setting === undefined) return confine(tree, `${tree.root}/draft`);
  const folder = await readFolder(tree, existingFolder(session, folderName(session, setting)));
  const [cur = 0] = expandSpecs(folder, ['cur']);
  if (session.setting('Previous-Sequence')) {
    await changeFolder(tree, folder.name, (locked) => setPreviousSequence(tree, locked, [cur]));
  }
  return messagePath(tree, folder.name, cur);
}
