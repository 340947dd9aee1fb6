import { basename, join } from 'node:path';
import { folderSizeFault } from '@mailhouse/core/sync/folder-name';
import { entryKind, listEntries } from '@mailhouse/store/folder-entries';
import { messageNumber, UNREACHABLE } from '@mailhouse/store/folders';
import { giveWay } from '@mailhouse/store/slices';
import { errorCode } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import { DirectoryWatch, type WatchListener } from './directory-watch.ts';
import { eventsSoFar } from './watch-rounds.ts';

/**
 * How hard to look: at the events that have come; at all that has happened until now, by the stamps of the directories
 * that report nothing; or also at what a stamp can hide in those.
 */
export type Effort = 'events' | 'stamps' | 'thorough';

/** What stands for one directory. */
interface Follower {
  readonly watch: DirectoryWatch;
  /** Brings in what happened to the directory. Gives the names that may have become, or ceased to be, subfolders. */
  update(names: Set<string> | 'all'): Promise<Iterable<string>>;
  /** Says which limit keeps some of its subfolders out of sight, if one does. */
  hides?(fault: string | undefined): void;
}

interface Branch {
  name: string;
  parent: Branch | undefined;
  follower: Follower;
  /** By the last part of their names. */
  children: Map<string, Branch>;
  /** The subfolders that are past a limit, each with the fault. Nothing below them is looked at. */
  hidden: Map<string, string>;
  /** Symbolic links, whose targets come and go without an event here. */
  links: Set<string>;
}

interface TreeListener {
  /** There is something to `update`. */
  due(): void;
  found(folder: string, listener: WatchListener): Follower;
  lost(folder: string): Promise<void>;
}

/** Knows which folders a tree has, and which of them have news. A look costs what changed, not what there is. */
export class FolderTree {
  /** Told of the names that changed in a directory, and with `all` also of a folder that has gone. */
  onNews: ((folder: string, names: ReadonlySet<string> | 'all') => void) | undefined;
  /** The symbolic links to directories outside the tree. */
  readonly linkedOut = new Set<string>();
  readonly #root: Branch;
  readonly #branches = new Map<string, Branch>();
  readonly #due = new Set<string>();
  readonly #silent = new Set<string>();
  readonly #withLinks = new Set<Branch>();
  #haveFoldersMoved = false;

  constructor(
    private readonly tree: Tree,
    private readonly listener: TreeListener,
  ) {
    this.#root = this.#add('', undefined, (watchListener) => ({
      watch: new DirectoryWatch(tree.root, watchListener),
      update: async (names) => (names === 'all' ? rootEntries(tree) : names),
    }));
    this.#root.follower.watch.favour('always');
  }

  #add(name: string, parent: Branch | undefined, follow: (listener: WatchListener) => Follower): Branch {
    const follower = follow({
      due: () => {
        this.#due.add(name);
        this.listener.due();
      },
      silent: (isSilent) => void (isSilent ? this.#silent.add(name) : this.#silent.delete(name)),
    });
    const branch: Branch = { name, parent, follower, children: new Map(), hidden: new Map(), links: new Set() };
    this.#branches.set(name, branch);
    this.#due.add(name);
    return branch;
  }

  /** Has the next `update` look for a folder that may have been made or removed without an event. */
  expect(folder: string): void {
    let branch = this.#root;
    for (const part of folder.split('/')) {
      const child = branch.children.get(part);
      if (!child) {
        branch.follower.watch.note(part);
        return;
      }
      branch = child;
    }
  }

  /** The folder and all below it, with the first of each run of subfolders that are past a limit. */
  *namesWithin(folder: string): Generator<string> {
    const branch = this.#branches.get(folder);
    if (!branch) return;
    yield folder;
    for (const part of branch.hidden.keys()) yield `${folder}/${part}`;
    for (const child of branch.children.values()) yield* this.namesWithin(child.name);
  }

  async update(effort: Effort): Promise<void> {
    const thorough = effort === 'thorough';
    if (effort !== 'events') {
      await eventsSoFar();
      for (const name of new Set(['', ...this.#silent])) {
        this.#branches.get(name)?.follower.watch.check(thorough);
        await giveWay();
      }
    }
    // Each is looked at once, so that a stream of events can't keep this from ending. A parent goes before its children.
    const queue = new Set([...this.#due].sort((a, b) => a.length - b.length));
    await this.#visitAll(queue, thorough);
    if (!this.#haveFoldersMoved) return;
    queue.clear();
    for (const branch of this.#withLinks) for (const part of [...branch.links]) await this.#settle(branch, part, queue);
    await this.#visitAll(queue, thorough);
    this.#haveFoldersMoved = false;
  }

  async #visitAll(queue: Set<string>, thorough: boolean): Promise<void> {
    for (const name of queue) {
      const branch = this.#branches.get(name);
      this.#due.delete(name);
      try {
        if (branch) await this.#visit(branch, queue, thorough);
      } catch (error) {
        // Its events have been taken, so only a new listing can make up for them.
        branch?.follower.watch.doubt();
        throw error;
      }
      await giveWay();
    }
  }

  async #visit(branch: Branch, queue: Set<string>, thorough: boolean): Promise<void> {
    const { name, follower, parent } = branch;
    const names = follower.watch.take(thorough);
    this.onNews?.(name, names);
    // Its parent may not have heard that it has gone.
    if (parent && !follower.watch.identity) await this.#settle(parent, basename(name), queue);
    if (this.#branches.get(name) !== branch) return;
    const known = names === 'all' ? [...branch.children.keys(), ...branch.hidden.keys(), ...branch.links] : [];
    for (const part of new Set([...known, ...(await follower.update(names))])) await this.#settle(branch, part, queue);
  }

  /** Makes the tree agree with what `part` is now in the directory of `branch`. */
  async #settle(branch: Branch, part: string, queue: Set<string>): Promise<void> {
    if (/^\.|[\r\n]/.test(part)) return;
    await giveWay();
    const name = branch.name ? `${branch.name}/${part}` : part;
    const { isLink, directory, leadsOut } = entryKind(this.tree, join(this.tree.root, name));
    if (leadsOut && !messageNumber(part)) this.linkedOut.add(name);
    else this.linkedOut.delete(name);
    // A search tool may fill a folder with links to messages.
    if (!messageNumber(part) && isLink) branch.links.add(part);
    else branch.links.delete(part);
    if (branch.links.size > 0) this.#withLinks.add(branch);
    else this.#withLinks.delete(branch);

    const isFolder = directory !== undefined && !leadsBack(branch, directory);
    const fault = isFolder ? folderSizeFault(name) : undefined;
    if (fault) branch.hidden.set(part, fault);
    else branch.hidden.delete(part);
    branch.follower.hides?.(branch.hidden.values().next().value);

    const child = branch.children.get(part);
    if (!isFolder || fault) {
      if (child) await this.#drop(child);
      branch.children.delete(part);
      return;
    }
    if (!child) {
      const added = this.#add(name, branch, (listener) => this.listener.found(name, listener));
      branch.children.set(part, added);
      this.#haveFoldersMoved = true;
    }
    // A known one may be another directory under the same name.
    this.#due.add(name);
    if (queue.has(name)) this.listener.due();
    else queue.add(name);
  }

  async #drop(branch: Branch): Promise<void> {
    for (const child of branch.children.values()) await this.#drop(child);
    for (const part of branch.links) this.linkedOut.delete(`${branch.name}/${part}`);
    branch.follower.watch.close();
    this.#branches.delete(branch.name);
    this.#silent.delete(branch.name);
    this.#withLinks.delete(branch);
    this.#haveFoldersMoved = true;
    await this.listener.lost(branch.name);
    this.onNews?.(branch.name, 'all');
    await giveWay();
  }

  close(): void {
    for (const { follower } of this.#branches.values()) follower.watch.close();
  }
}

/** A symbolic link may lead to a folder that holds it. */
function leadsBack(branch: Branch | undefined, identity: string): boolean {
  return branch !== undefined && (branch.follower.watch.identity === identity || leadsBack(branch.parent, identity));
}

/** A mail directory that is missing or can't be read has no folders. */
async function rootEntries(tree: Tree): Promise<string[]> {
  try {
    return (await listEntries(tree, '')).branches;
  } catch (error) {
    if (UNREACHABLE.includes(errorCode(error) ?? '')) return [];
    throw error;
  }
}
