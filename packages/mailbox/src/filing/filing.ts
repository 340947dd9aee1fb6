import { MailhouseError } from '@mailhouse/core/errors';
import type { Key } from '@mailhouse/core/message/key';
import { folderNameFault } from '@mailhouse/core/sync/folder-name';
import type { MessageOperation, Reference } from '@mailhouse/core/sync/operation';
import { addMessage } from '@mailhouse/store/add-message';
import { annotateMessage } from '@mailhouse/store/annotate';
import { createFolder } from '@mailhouse/store/folders';
import { refileMessages } from '@mailhouse/store/refile';
import { removeMessages } from '@mailhouse/store/remove';
import { changeSequences } from '@mailhouse/store/sequences';
import { giveWay } from '@mailhouse/store/slices';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import { isStillThere, type Place } from '../index/examine.ts';
import { identicalCopy } from '../index/identical.ts';
import type { LiveIndex } from '../index/live-index.ts';
import type { Locator } from '../index/locator.ts';
import type { Entry } from '../index/message-table.ts';
import { fileIdOf } from '../index/print.ts';
import { recordRemovedKeys } from '../index/removed-keys.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';

/** The messages of one folder that an operation has found, while the index is held for it. */
interface Batch {
  folder: string;
  found: ReadonlyMap<number, { entry: Entry; reference: Reference }>;
  /** Ascending. */
  numbers: number[];
  /** The check just before a file is acted on. A message that fails it is looked for again. */
  verify(number: number): boolean;
  mirror: TreeMirror;
}

/** Acts on the messages that `verify` lets through, and returns the places that it filled. */
type Action = (batch: Batch) => Promise<Place[]>;

/** Whether to remove a message, asked before its folder is locked. What it gives is asked under the lock. */
type Condition = (entry: Entry, mirror: TreeMirror) => Promise<() => boolean>;

interface Applying {
  /** Whether to act on a message that is no longer in the folder where it was seen. */
  follows?: boolean;
  /** Filled by a linking refile, and taken away by an unlink. */
  copies?: Reference[];
}

/** Whether to act on the message that was found for a reference. */
type Acceptance = (reference: Reference, entry: Entry) => boolean | Promise<boolean>;

const anywhere: Acceptance = () => true;
const inItsFolder: Acceptance = (reference, entry) => entry.folder === reference.folder;

/** How often a message is looked for again when it moves between being found and being acted on. */
const ROUNDS = 5;

/** Changes a tree by key, never by number alone, and keeps its index up with the change. */
export class Filing {
  constructor(
    private readonly tree: Tree,
    private readonly index: LiveIndex,
    private readonly locator: Locator,
  ) {}

  /** Identical copies in one folder can stand for each other. One that was filed elsewhere is left alone. */
  readonly #following: Acceptance = async (reference, entry) =>
    entry.folder === reference.folder || !(await this.locator.isDoubtful(reference, entry));

  /** Returns how many of its messages were not found. */
  async apply(operation: MessageOperation, { follows = true, copies = [] }: Applying = {}): Promise<number> {
    const { tree } = this;
    const accepts = follows ? this.#following : inItsFolder;
    switch (operation.type) {
      case 'mark':
        return this.#actOn(operation.messages, accepts, async ({ folder, numbers, verify }) => {
          await changeSequences(
            tree,
            folder,
            async (sequences) => {
              const verified: number[] = [];
              for (const number of numbers) {
                if (verify(number)) verified.push(number);
                await giveWay();
              }
              for (const name of operation.add)
                sequences.set(name, new Set([...(sequences.get(name) ?? []), ...verified]));
              for (const name of operation.remove) for (const number of verified) sequences.get(name)?.delete(number);
            },
            numbers,
          );
          return [];
        });
      case 'refile': {
        const { to } = operation;
        await this.index.use((mirror) => this.#provide(mirror, to));
        if (operation.link) return this.#link(operation, copies);
        const former = new Map(operation.messages.map((message, at) => [message, operation.numbers?.[at]]));
        return this.#actOn(operation.messages, accepts, async ({ folder, found, numbers, verify, mirror }) => {
          if (folder === to) return [];
          const wishes = new Map([...found].map(([number, { reference }]) => [number, former.get(reference)]));
          const options = { retainSequences: true, unlink: true, wishes, verify };
          const filled: Place[] = [];
          for (const move of await refileMessages(tree, folder, numbers, [to], options)) {
            const entry = mirror.messages.at({ folder, number: move.number });
            const [place] = move.to.map((number) => ({ folder: to, number }));
            if (entry && place) mirror.messages.move(entry, place);
            if (place) filled.push(place);
            await giveWay();
          }
          return filled;
        });
      }
      case 'remove':
        return this.#remove(operation.messages);
      case 'unlink':
        await this.#remove(copies, async (entry, mirror) => {
          const other = await identicalCopy(tree, mirror, entry, 'outside', entry.folder);
          return () => other !== undefined && isStillThere(tree, other, mirror.pathOf(other));
        });
        return 0;
    }
  }

  /** Gives a folder a link to each message that it has no copy of. `copies` also gets those made before a crash. */
  async #link({ id, messages, to }: Extract<MessageOperation, { type: 'refile' }>, copies: Reference[]) {
    const { tree, index, locator } = this;
    // Taking the lock takes back what a crash left half made.
    await changeSequences(tree, to, () => {}, []);
    await index.use(({ folders }) => folders.get(to)?.watch.check());
    await locator.catchUp(to);
    const copyOf = (mirror: TreeMirror, entry: Entry) => identicalCopy(tree, mirror, entry, 'in', to);
    const wanted = new Set<Reference>();
    const isWanted: Acceptance = (reference, entry) => {
      if (entry.folder !== to) wanted.add(reference);
      return true;
    };
    // Stored before any link is made: a second try could not otherwise tell its own links from the user's earlier ones.
    const lost = await this.#actOn(messages, isWanted, async ({ found, mirror }) => {
      for (const { entry, reference } of found.values()) {
        await giveWay();
        const copy = wanted.has(reference) ? await copyOf(mirror, entry) : entry;
        if (!copy) mirror.messages.noteLinking(entry, id);
        else if (wanted.delete(reference) && entry.linkedBy === id) this.#noteCopy(mirror, copy, copies);
      }
      return [];
    });
    const lostSince = await this.#actOn([...wanted], anywhere, async ({ folder, numbers, verify, mirror }) => {
      const options = { retainSequences: true, link: true, verify };
      const links = folder === to ? [] : await refileMessages(tree, folder, numbers, [to], options);
      const filled = links.flatMap((link) => link.to.map((number) => ({ folder: to, number })));
      for (const place of filled) {
        this.#noteCopy(mirror, place, copies);
        await giveWay();
      }
      return filled;
    });
    return lost + lostSince;
  }

  #noteCopy(mirror: TreeMirror, place: Place, copies: Reference[]): void {
    const copy = mirror.refresh(place);
    if (!copy) return;
    mirror.messages.settle(copy);
    copies.push({ ...this.locator.referenceTo(copy), fileId: fileIdOf(copy) });
  }

  /** Removes a draft that is no longer needed, provided that `isAsSaved` says so under the folder's lock. */
  async removeDraft(draft: Reference, isAsSaved: (place: Place) => boolean): Promise<void> {
    await this.#remove([draft], async (entry) => () => isAsSaved(entry));
  }

  /** Leaves no backup. */
  #remove(messages: readonly Reference[], condition?: Condition): Promise<number> {
    const { tree, locator } = this;
    // A copy may be the last, so without a check of its own nothing is removed on a guess.
    const accepts: Acceptance = async (reference, entry) =>
      entry.folder === reference.folder && (condition !== undefined || !(await locator.isDoubtful(reference, entry)));
    return this.#actOn(messages, accepts, async ({ folder, found, numbers, verify: isSame, mirror }) => {
      const checks = new Map<number, (() => boolean) | undefined>();
      for (const [number, { entry }] of found) {
        checks.set(number, await condition?.(entry, mirror));
        await giveWay();
      }
      const verify = (number: number) => isSame(number) && (checks.get(number)?.() ?? true);
      const keys: Key[] = [];
      for (const number of await removeMessages(tree, folder, numbers, { verify, unlink: true })) {
        const entry = mirror.messages.at({ folder, number });
        if (!entry) continue;
        mirror.messages.retire(entry);
        keys.push(entry.key);
        await giveWay();
      }
      if (!condition) recordRemovedKeys(tree, keys);
      return [];
    });
  }

  /** Returns whether the message was found. */
  async annotate(message: Reference, field: string, lines: string[]): Promise<boolean> {
    const lost = await this.#actOn([message], anywhere, async ({ folder, numbers, verify }) => {
      // The file's time is the date of a message that has none.
      const options = { verify, preserveTimes: true };
      for (const number of numbers) await annotateMessage(this.tree, folder, number, { field, lines }, options);
      return [];
    });
    return lost === 0;
  }

  add(folder: string, content: Uint8Array | Iterable<Uint8Array>, sequences: string[]): Promise<Reference> {
    return this.index.use(async (mirror) => {
      await this.#provide(mirror, folder);
      const number = await addMessage(this.tree, folder, content, { sequences });
      await takeIn(mirror, [{ folder, number }]);
      const entry = mirror.refresh({ folder, number });
      if (!entry) throw new MailhouseError('missing', `the message was moved as soon as it was filed in +${folder}`);
      return this.locator.referenceTo(entry);
    });
  }

  /** Makes sure of a folder that the browser named. */
  async #provide(mirror: TreeMirror, folder: string): Promise<void> {
    if (mirror.folders.has(folder)) return;
    checkFolderName(this.tree, folder);
    createFolder(this.tree, folder);
    await mirror.update('thorough');
    if (!mirror.folders.has(folder)) throw new MailhouseError('invalid', `+${folder} is not a folder of this mailbox`);
  }

  async #actOn(messages: readonly Reference[], accepts: Acceptance, action: Action): Promise<number> {
    let lost = 0;
    let waiting = messages;
    for (let round = 0; round < ROUNDS && waiting.length > 0; round++) {
      const byFolder = new Map<string, Map<number, { entry: Entry; reference: Reference }>>();
      const entries = await this.locator.findAll(waiting);
      for (const reference of waiting) {
        const entry = entries.get(reference);
        if (!entry || !(await accepts(reference, entry))) lost++;
        else
          byFolder.set(entry.folder, (byFolder.get(entry.folder) ?? new Map()).set(entry.number, { entry, reference }));
      }

      const moved: Reference[] = [];
      for (const [folder, found] of byFolder) {
        await this.index.use(async (mirror) => {
          const verify = (number: number) => {
            const target = found.get(number);
            if (!target) return false;
            // Another link to the same file may have taken the number since.
            const { entry } = target;
            if (mirror.messages.at(entry)?.key === entry.key && isStillThere(this.tree, entry, mirror.pathOf(entry)))
              return true;
            moved.push(target.reference);
            return false;
          };
          const numbers = [...found.keys()].sort((a, b) => a - b);
          const filled = await action({ folder, found, numbers, verify, mirror });
          await takeIn(mirror, [...numbers.map((number) => ({ folder, number })), ...filled]);
        });
      }
      waiting = moved;
    }
    return lost + waiting.length;
  }
}

/** The next pull has to show a change, and the watcher may not have reported it by then. */
async function takeIn(mirror: TreeMirror, places: readonly Place[]): Promise<void> {
  for (const place of places) {
    mirror.refresh(place);
    await giveWay();
  }
  for (const folder of new Set(places.map((place) => place.folder)))
    await mirror.folders.get(folder)?.reloadSequences();
}

/** Refuses a name that leads out of the tree, or that MH would hide or take for a message. */
export function checkFolderName(tree: Tree, folder: string): void {
  const fault = folderNameFault(folder);
  if (fault) throw new MailhouseError('refused', fault);
  folderPath(tree, folder);
}
