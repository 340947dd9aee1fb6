import { constants, type Stats, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { parseProfile } from '@mailhouse/core/profile/profile';
import { isDenied } from '@mailhouse/mailbox/health/finding';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { inboxOf } from '@mailhouse/store/delivery/store-message';
import { sequenceFileName } from '@mailhouse/store/folder';
import { errorCode, tolerate } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import { protection, type Tree } from '@mailhouse/store/tree';

const { R_OK, W_OK, X_OK } = constants;

const isDirectory = (path: string) => tolerate(['ENOENT', 'ENOTDIR'], () => statSync(path))?.isDirectory() ?? false;

const USE_AGENT = 'have its owner run "mailhouse agent", and mount that with --agent';

/** Whether the files that this user would make stay open to the tree's owner, by way of a group that both are in. */
function isSharedByGroup(tree: Tree, { mode, gid }: Stats): boolean {
  const getsGroup = (mode & 0o2000) !== 0 || gid === process.getegid?.();
  const opensTo = (entry: 'Msg-Protect' | 'Folder-Protect', bits: number) => (protection(tree, entry) & bits) === bits;
  return getsGroup && opensTo('Msg-Protect', 0o060) && opensTo('Folder-Protect', 0o070);
}

/** Refuses a tree that mail could not be delivered to, or whose owner would be locked out of what is delivered. */
function checkUsable(tree: Tree): void {
  const refuse = (reason: string, advice = USE_AGENT) => new MailhouseError('refused', `${reason}; ${advice}`);
  const stats = statSync(tree.root);
  const isOwn = stats.uid === process.geteuid?.();
  const inbox = join(tree.root, inboxOf(tree));
  const denied =
    [tree.root, inbox].find((path) => isDenied(path, R_OK | W_OK | X_OK)) ??
    [join(inbox, sequenceFileName(tree))].find((path) => isDenied(path, R_OK | W_OK));
  if (denied)
    throw refuse(
      `this user can't read and write ${denied}`,
      isOwn ? "mend its mode with chmod, or if it is another user's have root chown -R the tree" : USE_AGENT,
    );
  if (isOwn || isSharedByGroup(tree, stats)) return;
  throw refuse(`${tree.root} belongs to user ${stats.uid}, who could not use the files that this user would put there`);
}

/**
 * Checks the tree of a profile, and writes nothing. A relative Path starts from the first of `homes`
 * under which it exists.
 */
export function existingTree(profile: string, homes: readonly string[]) {
  try {
    return findTree(profile, homes);
  } catch (cause) {
    if (errorCode(cause) !== 'EACCES') throw cause;
    throw new MailhouseError('refused', `this user may not read ${profile} or its mail; ${USE_AGENT}`, { cause });
  }
}

function findTree(profile: string, homes: readonly string[]) {
  if (!statSync(profile, { throwIfNoEntry: false })?.isFile()) {
    throw new MailhouseError('missing', `there is no profile at ${profile}`);
  }
  const path = parseProfile(readTextFile(profile) ?? '', profile).get('Path') ?? '';
  const home = homes.find((candidate) => isDirectory(resolve(candidate, path))) ?? homes[0] ?? dirname(profile);
  const tree = openConfinedTree({ profile, home });
  const { root } = tree;
  if (!isDirectory(root)) throw new MailhouseError('missing', `${profile} names ${root}, which is not a directory`);
  checkUsable(tree);
  return { profile, home, root };
}
