import { accessSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { attempt } from '@mailhouse/store/system-error';
import { folderPath } from '@mailhouse/store/tree';
import type { Session } from '../framework/session.ts';

export function folderStack(session: Session): string[] {
  return wordsOf(session.context.get('Folder-Stack'));
}

/** Makes `given`, or else the top of the stack, the current folder. Gives the new current folder. */
export async function pushOrPop(session: Session, action: 'push' | 'pop', given: string | undefined): Promise<string> {
  if (action === 'pop' && given !== undefined)
    throw new MailhouseError('invalid', 'sorry, no folders allowed with -pop');
  const stack = folderStack(session);
  const folder = given ?? stack.shift();
  if (folder === undefined)
    throw new MailhouseError('missing', action === 'pop' ? 'folder stack empty' : 'no other folder');
  const path = folderPath(session.tree, folder);
  attempt(`unable to find folder ${path}`, () => accessSync(path));
  if (action === 'push') stack.unshift(session.currentFolder);
  await session.setContext({ 'Folder-Stack': stack.join(' ') || undefined, 'Current-Folder': folder });
  return folder;
}
