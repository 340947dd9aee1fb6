import { constants, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseRuleFile } from '@mailhouse/core/delivery/rule-file';
import { sequenceFilePath } from '@mailhouse/store/folder';
import { directoryIdentity, isReadableFolder, isWritable, listFolders, listMessages } from '@mailhouse/store/folders';
import { JOURNAL_NAME } from '@mailhouse/store/journal/journal-file';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import { type Mount, openConfinedTree } from '../opening/owner.ts';
import { readRuleText } from '../rules/rule-storage.ts';
import { checkLocks } from './check-locks.ts';
import { checkSpace, type Finding, type Findings, failure, isDenied, reasonOf, some, warning } from './finding.ts';

const { R_OK, W_OK } = constants;
const GIVE_ACCESS =
  "Let the server's user, or the agent's if it has one, read and write there, with chown, chmod or setfacl.";

export async function checkTree(mount: Mount, maxMessageBytes: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    for await (const finding of treeFindings(mount, maxMessageBytes)) findings.push(finding);
  } catch (error) {
    findings.push(failure(reasonOf(error).trim(), `Check ${mount.profile}, and that the server's user can read it.`));
  }
  return findings;
}

async function* treeFindings(mount: Mount, maxMessageBytes: number): Findings {
  const tree = openConfinedTree(mount);
  if (!directoryIdentity(tree.root)) {
    return yield failure(
      `the mail directory ${tree.root} is missing or out of reach`,
      `Mount it, or mend the Path entry of ${tree.profilePath}.`,
    );
  }
  const badNames: string[] = [];
  const pastLimit = new Map<string, string>();
  const folders = [
    '',
    ...listFolders(tree, '', {
      onBadName: (name) => badNames.push(folderPath(tree, name)),
      onPastLimit: (name, limit) => pastLimit.set(limit, name),
    }),
  ];
  const readable = folders.filter((folder) => isReadableFolder(tree, folder));
  const paths = (names: string[]) => some(names.map((name) => folderPath(tree, name)));

  const closed = folders.filter((folder) => !readable.includes(folder));
  if (closed.length > 0) yield failure(`${paths(closed)} can't be listed`, GIVE_ACCESS);
  const readOnly = readable.filter((folder) => !isWritable(folderPath(tree, folder)));
  if (readOnly.length > 0) {
    const isVital = readOnly.includes('') || readOnly.includes(tree.profile.get('Inbox') || 'inbox');
    yield (isVital ? failure : warning)(`${paths(readOnly)} can't be written`, GIVE_ACCESS);
  }
  const denied = readable.flatMap((folder) => deniedFiles(tree, folder));
  if (denied.length > 0) yield failure(`access to ${some(denied)} is denied`, GIVE_ACCESS);
  if (statSync(tree.root).mode & 0o002) {
    yield failure('every user of this machine can write in the mail directory', `Run: chmod o-w ${tree.root}`);
  }

  if (badNames.length > 0) yield warning(`${some(badNames)} is not shown, as its name is not UTF-8`, 'Rename it.');
  for (const [limit, name] of pastLimit) {
    yield warning(
      `the folder ${name} is not shown, as it is past ${limit}`,
      'Rename a folder above it, or move it up.',
    );
  }
  const outward = readable.flatMap((folder) => outwardLinks(tree, folder, folders));
  if (outward.length > 0) {
    yield warning(
      `${some(outward)} leads out of the tree, and is neither shown nor backed up`,
      'Move the folder into the tree.',
    );
  }
  const interrupted = readable.filter((folder) => existsSync(join(folderPath(tree, folder), JOURNAL_NAME)));
  if (interrupted.length > 0) {
    yield warning(`a change to ${paths(interrupted)} is unfinished`, 'Open or scan the folder, which finishes it.');
  }
  yield* checkRules(mount.home);
  yield* checkSpace(tree.root, maxMessageBytes);
  yield* checkLocks(tree, readable);
}

function deniedFiles(tree: Tree, folder: string): string[] {
  const path = folderPath(tree, folder);
  const sequences = sequenceFilePath(tree, folder);
  const messages = listMessages(tree, folder).map((number) => `${path}/${number}`);
  return [
    ...(isDenied(sequences, R_OK | (isWritable(path) ? W_OK : 0)) ? [sequences] : []),
    ...messages.filter((message) => isDenied(message, R_OK)),
  ];
}

/** Links to directories that are not among the tree's `folders`. */
function outwardLinks(tree: Tree, folder: string, folders: readonly string[]): string[] {
  const path = folderPath(tree, folder);
  const links = readdirSync(path, { withFileTypes: true }).filter((entry) => entry.isSymbolicLink());
  const isFolder = (identity: string) => folders.some((each) => directoryIdentity(folderPath(tree, each)) === identity);
  return links
    .map(({ name }) => join(path, name))
    .filter((link) => {
      const identity = directoryIdentity(link);
      return identity !== undefined && !isFolder(identity);
    });
}

function* checkRules(home: string) {
  const advice = 'Mend it, in Settings or by hand. Mail that no rule takes goes to the inbox.';
  try {
    for (const [at, { problem }] of parseRuleFile(readRuleText(home)).entries()) {
      if (problem) yield warning(`${home}/.maildelivery, line ${at + 1}: ${problem}`, advice);
    }
  } catch (error) {
    yield warning(reasonOf(error), advice);
  }
}
