import { MailhouseError } from '@mailhouse/core/errors';
import { digestOfKey } from '@mailhouse/core/message/key';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { MessageFile } from '@mailhouse/store/message-file';
import { giveWay, nextSlice } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { messageGone, openMoving, openVerified } from './examine.ts';
import type { LiveIndex } from './live-index.ts';
import type { Entry } from './message-table.ts';
import type { TreeMirror } from './tree-mirror.ts';

/** While there is a backlog, a slice of it is done for this many missing messages, so that asking again costs less. */
const LOOK_UPS_PER_SLICE = 100;
/** How often a message is looked for again when it moves between being found and being opened. */
const ROUNDS = 5;

/** Finds the message that a reference names, wherever it has gone since. */
export class Locator {
  constructor(
    private readonly tree: Tree,
    private readonly index: LiveIndex,
  ) {}

  /** Where a message is now. It counts as gone only once every file of the tree has been looked at. */
  async find(reference: Reference): Promise<Entry | undefined> {
    return (await this.findAll([reference])).get(reference);
  }

  /** The same for many, of which one look at the tree settles all that are missing. Those that are gone are left out. */
  async findAll(references: readonly Reference[]): Promise<Map<Reference, Entry>> {
    const found = new Map<Reference, Entry>();
    const missing = new Set(references);
    const lookUpMissing = async (mirror: TreeMirror) => {
      for (const reference of missing) {
        const entry = lookUp(mirror, reference);
        if (entry) found.set(reference, entry);
        if (entry) missing.delete(reference);
        await giveWay();
      }
      return !mirror.hasBacklog;
    };
    await this.index.use(lookUpMissing);
    if (missing.size > 0) await this.index.use((mirror) => mirror.update('thorough'));
    for (let isFinal = false; missing.size > 0 && !isFinal; ) {
      const [first] = missing;
      for (let asked = 0; asked < missing.size; asked += LOOK_UPS_PER_SLICE) {
        // The turn also brings the events of a message that was moved during the look.
        await nextSlice();
        await this.index.use(async (mirror) => {
          await mirror.update('events');
          mirror.work(first?.folder ?? '');
        }, 'slice');
      }
      isFinal = await this.index.use(lookUpMissing, 'slice');
    }
    return found;
  }

  /**
   * Whether `found` may be an identical copy of the message that is meant. Only the index that gave out a key
   * can follow one of several copies away from its place.
   */
  async isDoubtful({ key, folder, number, epoch }: Reference, found: Entry): Promise<boolean> {
    if (epoch === undefined || epoch === this.index.epoch) return false;
    if (found.folder === folder && found.number === (number ?? found.number)) return false;
    if (key !== digestOfKey(key)) return true;
    while (await this.index.use((mirror) => mirror.hasBacklog)) await nextSlice();
    return this.index.use(({ messages }) => messages.hasHadCopies(key));
  }

  /** Opens a message for the length of `read`. */
  async read<T>(reference: Reference, read: (file: MessageFile, entry: Entry) => T | Promise<T>): Promise<T> {
    const { file, message } = await openMoving(this.tree, () => this.get(reference));
    try {
      return await read(file, message);
    } finally {
      file.close();
    }
  }

  /** What `read` makes of each message, in the order given. One that is gone, or can't be read, is left out. */
  async readAll<T>(
    references: readonly Reference[],
    read: (file: MessageFile, reference: Reference) => T | Promise<T>,
  ) {
    const results = new Map<Reference, T>();
    let waiting = references;
    for (let round = 0; round < ROUNDS && waiting.length > 0; round++) {
      const moved: Reference[] = [];
      for (const [reference, entry] of await this.findAll(waiting)) {
        let file: MessageFile | undefined;
        try {
          file = openVerified(this.tree, entry);
          if (file) results.set(reference, await read(file, reference));
          else moved.push(reference);
        } catch (error) {
          if (!(error instanceof MailhouseError)) throw error;
        } finally {
          file?.close();
        }
        await giveWay();
      }
      waiting = moved;
    }
    return references.flatMap((reference) => results.get(reference) ?? []);
  }

  async get(reference: Reference): Promise<Entry> {
    const entry = await this.find(reference);
    if (!entry) throw messageGone();
    return entry;
  }

  referenceTo({ key, folder, number }: Entry): Reference {
    return { key, folder, number, epoch: this.index.epoch };
  }
}

function lookUp(mirror: TreeMirror, { key, folder, number, epoch }: Reference): Entry | undefined {
  if (epoch === mirror.log.epoch) {
    const indexed = mirror.messages.withKey(key);
    const entry = indexed && mirror.refresh(indexed);
    return entry?.key === key ? entry : undefined;
  }

  // The suffix may be another index's, so any copy will do, and the nearest is best.
  const places = [...(number ? [{ folder, number }] : []), ...mirror.messages.copiesOf(key, folder)];
  for (const place of places) {
    if (place.folder !== folder && mirror.folders.get(folder)?.hasBacklog) break;
    const entry = mirror.refresh(place);
    if (entry && digestOfKey(entry.key) === digestOfKey(key)) return entry;
  }
  return undefined;
}
