import { MessageBatch } from '../message-batch.ts';
import type { Tree } from '../tree.ts';

interface Commit {
  /** Undefined once the commit has begun, and so takes no more. */
  batch: MessageBatch | undefined;
  numbers: Promise<number[]>;
}

/** The last commit of each folder that has one waiting or under way. */
const lastCommits = new WeakMap<Tree, Map<string, Commit>>();

/**
 * As `addMessage`, for a small message. Those that come during a commit to their folder share the next one: its lock,
 * its sync of the directory, and its writing of the sequences. If that fails, none of them was added.
 */
export async function addInSharedCommit(
  tree: Tree,
  folder: string,
  bytes: Uint8Array,
  sequences: readonly string[],
): Promise<number> {
  const commits = lastCommits.get(tree) ?? new Map<string, Commit>();
  lastCommits.set(tree, commits);
  const last = commits.get(folder);
  const batch = last?.batch ?? new MessageBatch(tree, folder, 'together');
  const at = batch.size;
  batch.add([bytes], sequences);

  const run = async () => {
    await last?.numbers.catch(() => {});
    commit.batch = undefined;
    return batch.commit().finally(() => commits.get(folder) === commit && commits.delete(folder));
  };
  const commit: Commit = last?.batch ? last : { batch, numbers: run() };
  commits.set(folder, commit);
  const number = (await commit.numbers)[at];
  if (number === undefined) throw new Error(`no number came back from ${folder}`);
  return number;
}
