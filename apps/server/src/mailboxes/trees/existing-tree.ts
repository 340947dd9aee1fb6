import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { parseProfile } from '@mailhouse/core/profile/profile';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { readTextFile } from '@mailhouse/store/text-file';

const isDirectory = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/**
 * Checks the tree of a profile, and writes nothing. A relative Path starts from the first of `homes`
 * under which it exists.
 */
export function existingTree(profile: string, homes: readonly string[]) {
  if (!statSync(profile, { throwIfNoEntry: false })?.isFile()) {
    throw new MailhouseError('missing', `there is no profile at ${profile}`);
  }
  const path = parseProfile(readTextFile(profile) ?? '', profile).get('Path') ?? '';
  const home = homes.find((candidate) => isDirectory(resolve(candidate, path))) ?? homes[0] ?? dirname(profile);
  const { root } = openConfinedTree({ profile, home });
  if (!isDirectory(root)) throw new MailhouseError('missing', `${profile} names ${root}, which is not a directory`);
  return { profile, home, root };
}
