import { chosenFolder, folderName } from '@mailhouse/commands/framework/folder-names';
import { selectMessages } from '@mailhouse/commands/framework/selection';
import type { Session } from '@mailhouse/commands/framework/session';
import type { Arguments, SwitchTable } from '@mailhouse/commands/framework/switches';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { fileBytes, newFolderBytes } from '@mailhouse/store/disk-cost';
import { listMessages } from '@mailhouse/store/folders';
import { statOf } from '../index/stamp.ts';
import type { Purpose } from '../quota/claim.ts';
import { copyBytes, markingBytes } from '../quota/operation-cost.ts';

type Args = Arguments<SwitchTable>;

/** More than the line with the date that `anno` adds, without its field's name. */
const DATE_BYTES = 40;

/** None if the words are wrong, which the command itself will say. */
async function selected(session: Session, folders: readonly string[], { words }: Args): Promise<string[]> {
  try {
    const { folder, numbers } = await selectMessages(session, { folders, words }, 'cur');
    return numbers.map((number) => `${folder.path}/${number}`);
  } catch (error) {
    if (error instanceof MailhouseError) return [];
    throw error;
  }
}

async function annotationBytes(session: Session, args: Args): Promise<number> {
  if (args.switches.list || (args.switches.delete && args.switches.inplace !== false)) return 0;
  const field = (args.all('component').at(-1) ?? '').length + 3;
  const added = 2 * field + DATE_BYTES + Buffer.byteLength(args.all('text').at(-1) ?? '');
  let bytes = 0;
  for (const path of await selected(session, args.folders, args)) {
    const size = statOf(path)?.size ?? 0;
    bytes += fileBytes(size + added) - (args.switches.inplace === false ? 0 : fileBytes(size));
  }
  return bytes;
}

/** What a command may add to the tree, worked out before it takes any lock. */
export async function commandCost(session: Session, args: Args): Promise<{ purpose: Purpose; bytes: number }> {
  const { name, tree } = session;
  const named = () => args.folders.map((word) => folderName(session, word));
  const tidying = (bytes: number) => ({ purpose: 'tidying' as const, bytes });
  if (name === 'folder' || name === 'folders') {
    const stacked = wordsOf(session.tree.device?.entries.get('Folder-Stack'));
    const [given = args.switches.push || args.switches.pop ? stacked[0] : session.currentFolder] = named();
    return tidying(args.switches.create === false ? 0 : newFolderBytes(tree, given ? [given] : []));
  }
  if (name === 'anno') return tidying(await annotationBytes(session, args));
  if (name === 'mark' || name === 'pick') {
    const sequences = args.switches.list && name === 'mark' ? [] : args.all('sequence');
    if (sequences.length === 0) return tidying(0);
    const count =
      name === 'mark'
        ? (await selected(session, args.folders, args)).length
        : listMessages(tree, chosenFolder(session, args)).length;
    return tidying(markingBytes(sequences, count));
  }
  if (name !== 'refile') return tidying(0);
  const folders = newFolderBytes(tree, named());
  const copies = new Set(named()).size - (args.switches.link ? 0 : 1);
  if (copies <= 0) return tidying(folders);
  const paths = await selected(session, args.all('src'), args);
  return { purpose: 'mail', bytes: folders + copies * (await copyBytes(paths)) };
}
