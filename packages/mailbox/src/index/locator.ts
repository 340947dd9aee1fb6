import { digestOfKey } from '@mailhouse/core/message/key';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { messageGone, openMoving } from './examine.ts';
import type { LiveIndex } from './live-index.ts';
import type { Entry } from './message-table.ts';
import type { TreeMirror } from './tree-mirror.ts';

/** Finds the message that a reference names, wherever it has gone since. */
export class Locator {
  constructor(
    private readonly tree: Tree,
    private readonly index: LiveIndex,
  ) {}

  /** Where a message is now. It counts as gone only once every file of the tree has been looked at. */
  async find(reference: Reference): Promise<Entry | undefined> {
    let isFirstTry = true;
    for (;;) {
      const { entry, isFinal } = await this.index.use(async (mirror) => {
        let entry = lookUp(mirror, reference);
        if (!entry) {
          await mirror.update(isFirstTry ? 'thorough' : 'events');
          mirror.work(reference.folder);
          entry = lookUp(mirror, reference);
        }
        return { entry, isFinal: !mirror.hasBacklog };
      });
      if (entry || isFinal) return entry;
      isFirstTry = false;
      await new Promise(setImmediate);
    }
  }

  /**
   * Whether `found` may be an identical copy of the message that is meant. Only the index that gave out a key
   * can follow one of several copies away from its place.
   */
  async isDoubtful({ key, folder, number, epoch }: Reference, found: Entry): Promise<boolean> {
    if (epoch === undefined || epoch === this.index.epoch) return false;
    if (found.folder === folder && found.number === (number ?? found.number)) return false;
    if (key !== digestOfKey(key)) return true;
    while (await this.index.use((mirror) => mirror.hasBacklog)) await new Promise(setImmediate);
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
