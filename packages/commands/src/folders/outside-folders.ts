import { privateEntries } from '@mailhouse/store/context';
import type { Session } from '../framework/session.ts';

/** The folders outside the mail directory, usually read-only, that the context has a current message for. */
export function outsideFolders({ context, tree }: Session): string[] {
  return privateEntries(context)
    .filter(({ sequence, directory }) => sequence === 'cur' && !directory.startsWith(`${tree.root}/`))
    .map(({ directory }) => directory);
}
