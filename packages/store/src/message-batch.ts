import { rmSync } from 'node:fs';
import { addToSequence } from '@mailhouse/core/sequences/sequence-file';
import { checkSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { syncDirectory, syncFiles, writeLargeTemporaryFile, writeTemporaryFile } from './durable-file.ts';
import type { LockedFolder } from './folder.ts';
import { changeFolder } from './folder-access.ts';
import { placeMessage } from './link-message.ts';
import { giveWay } from './slices.ts';
import { attempt, systemError } from './system-error.ts';
import { folderPath, protection, type Tree } from './tree.ts';

/** Changes the sequences of a folder that has just been given the messages `numbers`. */
export type Marking = (folder: LockedFolder, numbers: readonly number[]) => void;

/** Messages on their way into an existing folder. They are written with no lock held, then numbered all at once. */
export class MessageBatch {
  private waiting: { temporary: string; sequences: readonly string[] }[] = [];
  private readonly directory: string;
  private readonly failure: string;

  constructor(
    private readonly tree: Tree,
    private readonly folder: string,
    /** Syncing them together at the commit is several times faster for many small messages. */
    private readonly syncing: 'each' | 'together' = 'each',
  ) {
    this.directory = folderPath(tree, folder);
    this.failure = `unable to add a message to ${folder}`;
  }

  get size(): number {
    return this.waiting.length;
  }

  add(chunks: Iterable<Uint8Array>, sequences: readonly string[] = []): void {
    for (const name of sequences) checkSequenceName(name);
    const mode = protection(this.tree, 'Msg-Protect');
    const syncs = this.syncing === 'each';
    const temporary = attempt(this.failure, () => writeTemporaryFile(this.directory, chunks, mode, { syncs }));
    this.waiting.push({ temporary, sequences });
  }

  /** As `add`, but lets other work in while the message is written and synced. */
  async addLarge(chunks: Iterable<Uint8Array>, sequences: readonly string[] = []): Promise<void> {
    for (const name of sequences) checkSequenceName(name);
    const mode = protection(this.tree, 'Msg-Protect');
    const temporary = await writeLargeTemporaryFile(this.directory, chunks, mode).catch((error) => {
      throw systemError(this.failure, error);
    });
    this.waiting.push({ temporary, sequences });
  }

  /**
   * Gives the numbers once all the messages are safely on disk. If it throws, none was added. Empties the batch.
   * A `mark` that changes the sequences of older messages too has to say so with `marksOthers`.
   */
  async commit(mark?: Marking, { marksOthers = false } = {}): Promise<number[]> {
    try {
      if (this.syncing === 'together') {
        await syncFiles(this.waiting.map(({ temporary }) => temporary)).catch((error) => {
          throw systemError(this.failure, error);
        });
      }
      if (this.size === 0) return [];
      return await changeFolder(
        this.tree,
        this.folder,
        (locked) => this.place(locked, mark),
        marksOthers ? undefined : [],
      );
    } finally {
      for (const { temporary } of this.waiting.splice(0)) {
        rmSync(temporary, { force: true });
        await giveWay();
      }
    }
  }

  discard(): void {
    for (const { temporary } of this.waiting.splice(0)) rmSync(temporary, { force: true });
  }

  private async place(locked: LockedFolder, mark: Marking | undefined): Promise<number[]> {
    const numbers: number[] = [];
    try {
      for (const { temporary, sequences } of this.waiting) {
        const number = attempt(this.failure, () => placeMessage(locked, temporary));
        numbers.push(number);
        for (const name of sequences) addToSequence(locked.sequences, name, [number]);
        await giveWay();
      }
      attempt(this.failure, () => syncDirectory(this.directory));
      mark?.(locked, numbers);
      await locked.save();
      return numbers;
    } catch (error) {
      for (const number of numbers) rmSync(`${this.directory}/${number}`, { force: true });
      throw error;
    }
  }
}
