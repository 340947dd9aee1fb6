import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt, tolerate } from './system-error.ts';
import { readTextFile } from './text-file.ts';
import { confine, type Tree } from './tree.ts';

/** The form called `name` in the mail directory, if there is one. */
export function readUserForm(tree: Tree, name: string): string | undefined {
  const path = confine(tree, resolve(tree.root, name));
  const stats = attempt(`unable to read ${path}`, () => tolerate(['ENOENT', 'ENOTDIR'], () => statSync(path)));
  // A folder may have the name of a form.
  return stats?.isFile() ? readTextFile(path) : undefined;
}
