import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Component, formatComponents } from '@mailhouse/core/profile/components';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { makeDirectory } from './folders.ts';
import { attempt } from './system-error.ts';

/** Makes the mail directory at `path` from `home`, a context if it has none, and a profile, which must be new. */
export function createTree(profilePath: string, home: string, path: string): void {
  const root = resolve(home, path);
  attempt(`unable to create ${root}`, () => makeDirectory(root, 0o700));
  if (!existsSync(`${root}/context`)) writeNew(`${root}/context`, [{ name: 'Current-Folder', value: 'inbox' }]);
  writeNew(profilePath, [
    { name: 'MH-Profile-Version', value: '1.0' },
    { name: 'Path', value: path },
    { name: 'Draft-Folder', value: 'drafts' },
    { name: 'send', value: '-draftfolder drafts' },
  ]);
}

function writeNew(path: string, components: Component[]): void {
  attempt(`unable to write ${path}`, () =>
    writeFileSync(path, encodeLossless(formatComponents(components)), { flag: 'wx' }),
  );
}
