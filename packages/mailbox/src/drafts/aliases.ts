import { resolve } from 'node:path';
import { type Alias, parseAliases } from '@mailhouse/core/aliases/alias-file';
import { MailhouseError } from '@mailhouse/core/errors';
import { readUserForm } from '@mailhouse/store/forms';
import type { Tree } from '@mailhouse/store/tree';

/** Those of the profile's Aliasfile entry. The files have to lie in the mail directory. */
export function readAliases(tree: Tree): Alias[] {
  const readFile = (name: string) => {
    const text = readUserForm(tree, name);
    if (text === undefined) throw new MailhouseError('missing', `there is no alias file ${name} in the mail directory`);
    return { file: resolve(tree.root, name).slice(tree.root.length + 1), text };
  };
  const users = (): never => {
    throw new MailhouseError('refused', 'an alias for Unix users or groups works only in the terminal');
  };
  return parseAliases((tree.profile.get('Aliasfile')?.match(/\S+/g) ?? []).map(readFile), { readFile, users });
}
