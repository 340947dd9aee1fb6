import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { digestOfKey, messageDigest } from '@mailhouse/core/message/key';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { MessageFile } from '@mailhouse/store/message-file';
import { giveWay, nextSlice } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { guarded } from '../reading/parse-guard.ts';
import { messageGone, openMoving, openVerified } from './examine.ts';
import { firstIdentical } from './identical.ts';
import type { LiveIndex } from './live-index.ts';
import { isSurelyMeant, lookUp, namesOneThatLeft } from './look-up.ts';
import type { Entry } from './message-table.ts';
import { hashHeader } from './print.ts';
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
   * Whether `found` may be a twin of the message that is meant. Only the index that gave out a key can follow one of
   * several twins away from its place, unless the reference names the file.
   */
  async isDoubtful(reference: Reference, found: Entry): Promise<boolean> {
    const { key, folder, number, epoch } = reference;
    if (epoch === this.index.epoch) return false;
    const isFile = isSurelyMeant(reference, found);
    const isInPlace = found.folder === folder && found.number === (number ?? found.number);
    if (isInPlace && isFile && number !== undefined) return false;
    if (epoch === undefined && found.key === key) return false;
    if (!isFile && (await this.index.use(({ messages }) => namesOneThatLeft(messages, reference, found)))) return true;
    if (isInPlace && (number !== undefined || isFile || found.key === key)) return false;
    if (!isInPlace && !isFile && key !== digestOfKey(key)) return epoch !== undefined;
    await this.catchUp();
    return this.index.use(({ messages }) => messages.hasHadTwins(found, isFile));
  }

  /** Returns once every file of the tree, or of one folder, has its row. */
  async catchUp(folder?: string): Promise<void> {
    const isBehind = async (mirror: TreeMirror) => {
      await mirror.update('events');
      const scope = folder === undefined ? mirror : mirror.folders.get(folder);
      if (scope?.hasBacklog) mirror.work(folder ?? '');
      return scope?.hasBacklog;
    };
    while (await this.index.use(isBehind, 'slice')) await nextSlice();
  }

  /** Whether some folder has a message with all these bytes. */
  async hasIdentical(message: ByteSource): Promise<boolean> {
    const header = readHeader(message);
    const [digest, print] = [messageDigest(message, header), hashHeader(message, header)];
    const find = async () => {
      const twins = await this.index.use(({ messages }) => messages.alike(digest, print));
      return (await firstIdentical(this.tree, message, twins)) !== undefined;
    };
    if (await find()) return true;
    await this.index.use((mirror) => mirror.update('thorough'));
    await this.catchUp();
    return find();
  }

  /** Opens a message for the length of `read`. */
  async read<T>(reference: Reference, read: (file: MessageFile, entry: Entry) => T | Promise<T>): Promise<T> {
    const { file, message } = await openMoving(this.tree, () => this.get(reference));
    try {
      return await guarded(file.stats, 'body', () => read(file, message));
    } finally {
      file.close();
    }
  }

  /** What `read` makes of each message, in the order given. One that is gone, or can't be read, is left out. */
  async readAll<T>(
    references: readonly Reference[],
    read: (file: MessageFile, reference: Reference, entry: Entry) => T | Promise<T>,
  ) {
    const results = new Map<Reference, T>();
    let waiting = references;
    for (let round = 0; round < ROUNDS && waiting.length > 0; round++) {
      const moved: Reference[] = [];
      for (const [reference, entry] of await this.findAll(waiting)) {
        let file: MessageFile | undefined;
        try {
          file = openVerified(this.tree, entry);
          const opened = file;
          if (opened) results.set(reference, await guarded(opened.stats, 'body', () => read(opened, reference, entry)));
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
