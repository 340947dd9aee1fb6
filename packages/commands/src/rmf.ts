import { MailhouseError } from '@mailhouse/core/errors';
import { isReadableFolder, isWritable } from '@mailhouse/store/folders';
import { checkRemovable, forgetPrivateSequences, removeFolder } from '@mailhouse/store/remove-folder';
import { folderPath } from '@mailhouse/store/tree';
import { runHook } from './filing/hooks.ts';
import { defineCommand } from './framework/command.ts';
import { givenFolder } from './framework/folder-names.ts';
import type { Session } from './framework/session.ts';

export default defineCommand({
  usage: '[+folder] [switches]',
  switches: {
    interactive: { negatable: true, help: 'Ask first. This is the default when no folder is named.' },
    recurse: { negatable: true, shortest: 1, help: 'Remove the subfolders too.' },
  },
  async run(session, args) {
    const { tree, host } = session;
    if (args.words.length > 0) throw new MailhouseError('invalid', `usage: ${session.name} [+folder] [switches]`);
    const given = givenFolder(session, args);
    const folder = given ?? session.currentFolder;
    const path = folderPath(tree, folder);
    if (!tree.confined && host.resolvePath('.') === path) {
      throw new MailhouseError('refused', "sorry, you can't remove the current working directory");
    }
    const asks = args.switches.interactive ?? given === undefined;
    if (asks && !session.confirm(`Remove folder "${folder}"? `)) return;

    // As in nmh, a folder that stays is reported but is no failure.
    const isReadable = isReadableFolder(tree, folder);
    if (!isReadable || !isWritable(path) || !isWritable(`${path}/..`)) {
      if (!(await forgetPrivateSequences(tree, folder))) {
        return session.warn(
          `you have no profile entry for the ${isReadable ? 'read-only' : 'unreadable'} folder +${folder}`,
        );
      }
      session.print(`[+${folder} de-referenced]`);
      return leaveFolder(session, folder);
    }
    checkRemovable(tree, folder);
    await runHook(session, 'del-hook', [[path]]);
    const kept = await removeFolder(tree, folder, { recurse: args.switches.recurse });
    for (const name of kept) session.warn(`file "${name}" not deleted, continuing...`);
    if (kept.length > 0) session.warn(`folder +${folder} not removed`);
    else await leaveFolder(session, folder);
  },
});

async function leaveFolder(session: Session, removed: string): Promise<void> {
  const parent = /^([^/.].*)\/[^/]*$/.exec(removed)?.[1] ?? session.inbox;
  const current = session.context.get('Current-Folder');
  if (current === undefined || current === parent) return;
  session.print(`[+${parent} now current]`);
  await session.setCurrentFolder(parent);
}
