import { MailhouseError } from '@mailhouse/core/errors';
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
import type { LiveIndex } from '../index/live-index.ts';
import type { Locator } from '../index/locator.ts';
import type { Entry } from '../index/message-table.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';

/** Acts on the messages that `verify` lets through, and returns the places that it filled. */
type Action = (
  folder: string,
  numbers: number[],
  verify: (number: number) => boolean,
  mirror: TreeMirror,
  referenceAt: (number: number) => Reference | undefined,
) => Promise<Place[]>;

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
        return this.#actOn(operation.messages, accepts, async (folder, numbers, verify) => {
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
        if (operation.link) return this.#link(operation.messages, to, copies);
        const former = new Map<Reference | undefined, number | undefined>(
          operation.messages.map((message, at) => [message, operation.numbers?.[at]]),
        );
        return this.#actOn(operation.messages, accepts, async (folder, numbers, verify, _, referenceAt) => {
          if (folder === to) return [];
          const wishes = new Map(numbers.map((number) => [number, former.get(referenceAt(number))]));
          const moves = await refileMessages(tree, folder, numbers, [to], { retainSequences: true, wishes, verify });
          return moves.flatMap((move) => move.to.map((number) => ({ folder: to, number })));
        });
      }
      case 'remove':
        return this.remove(operation.messages);
      case 'unlink':
        await this.remove(copies, hasTwinElsewhere);
        return 0;
    }
  }

  #link(messages: readonly Reference[], to: string, copies: Reference[]): Promise<number> {
    return this.#actOn(messages, anywhere, async (folder, numbers, verify, mirror) => {
      const isThere = (number: number) => {
        const [copy] = mirror.messages.copiesOf(mirror.messages.at({ folder, number })?.key ?? '', to);
        return copy?.folder === to && mirror.refresh(copy)?.key === copy.key;
      };
      const wanted: number[] = [];
      for (const number of numbers) {
        if (!isThere(number)) wanted.push(number);
        await giveWay();
      }
      const links = await refileMessages(this.tree, folder, wanted, [to], {
        retainSequences: true,
        link: true,
        verify,
      });
      const filled = links.flatMap((link) => link.to.map((number) => ({ folder: to, number })));
      for (const place of filled) {
        await giveWay();
        const copy = mirror.refresh(place);
        if (!copy) continue;
        mirror.messages.settle(place);
        copies.push(this.locator.referenceTo(copy));
      }
      return filled;
    });
  }

  /** With `unlinkIf`, no backup is left, and a file is removed only if that agrees. */
  remove(messages: readonly Reference[], unlinkIf?: (place: Place, mirror: TreeMirror) => boolean): Promise<number> {
    // A copy may be the last, so without a check of its own nothing is removed on a guess.
    const accepts: Acceptance = async (reference, entry) =>
      entry.folder === reference.folder &&
      (unlinkIf !== undefined || !(await this.locator.isDoubtful(reference, entry)));
    return this.#actOn(messages, accepts, async (folder, numbers, isSame, mirror) => {
      const verify = (number: number) => isSame(number) && (unlinkIf?.({ folder, number }, mirror) ?? true);
      await removeMessages(this.tree, folder, numbers, { verify, unlink: unlinkIf !== undefined });
      return [];
    });
  }

  /** Returns whether the message was found. */
  async annotate(message: Reference, field: string, lines: string[]): Promise<boolean> {
    const lost = await this.#actOn([message], anywhere, async (folder, numbers, verify) => {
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
      await catchUp(mirror, [{ folder, number }]);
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
            if (!target || isStillThere(this.tree, target.entry, mirror.pathOf(target.entry))) return !!target;
            moved.push(target.reference);
            return false;
          };
          const numbers = [...found.keys()].sort((a, b) => a - b);
          const filled = await action(folder, numbers, verify, mirror, (number) => found.get(number)?.reference);
          await catchUp(mirror, [...numbers.map((number) => ({ folder, number })), ...filled]);
        });
      }
      waiting = moved;
    }
    return lost + waiting.length;
  }
}

function hasTwinElsewhere(place: Place, mirror: TreeMirror): boolean {
  const twins = mirror.messages.copiesOf(mirror.messages.at(place)?.key ?? '', place.folder);
  return twins.some((twin) => twin.folder !== place.folder && mirror.refresh(twin)?.key === twin.key);
}

/** The next pull has to show a change, and the watcher may not have reported it by then. */
async function catchUp(mirror: TreeMirror, places: readonly Place[]): Promise<void> {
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
