import { lstatSync, type Stats } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { BLOCK_BYTES, FOLDER_BYTES, fileBytes } from '@mailhouse/store/disk-cost';
import { TEMPORARY_PREFIX } from '@mailhouse/store/durable-file';
import { sequenceFileName } from '@mailhouse/store/folder';
import { messageNumber } from '@mailhouse/store/folders';
import { giveWay } from '@mailhouse/store/slices';
import { errorCode } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import { Mutex } from 'async-mutex';
import type { LiveIndex } from '../index/live-index.ts';

/** Past this many names, measuring the whole folder again is no dearer than remembering them. */
const MOST_NAMES = 5000;

/** What can't be looked at was not written by us, and counts for nothing. */
function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

async function* namesIn(path: string): AsyncGenerator<string> {
  try {
    for await (const { name } of await opendir(path, { bufferSize: 256 })) yield name;
  } catch (error) {
    if (!errorCode(error)) throw error;
  }
}

/**
 * What a tree takes on disk: every file and directory in it, message or not. The first measuring looks at all of them.
 * Later ones look only at the names that the index has heard of since.
 */
export class Usage {
  #total = 0;
  /** The cost of each name, by folder. The mail directory is the folder ''. */
  readonly #costs = new Map<string, Map<string | number, number>>();
  readonly #due = new Map<string, Set<string> | 'all'>();
  /** The time of each directory that is no folder, such as that of the attachments, by its name in the tree. */
  readonly #unwatched = new Map<string, number>();
  readonly #turn = new Mutex();
  readonly #sequenceFile: string;
  #folders: ReadonlyMap<string, unknown> | undefined;

  /** `beside` are the paths of the mailbox's files that lie outside the mail directory. */
  constructor(
    private readonly tree: Tree,
    private readonly index: LiveIndex,
    private readonly beside: readonly string[],
  ) {
    this.#sequenceFile = sequenceFileName(tree);
  }

  measure(): Promise<number> {
    return this.#turn.runExclusive(async () => {
      await this.index.use(async (mirror) => {
        await mirror.update('stamps');
        if (this.#folders) return;
        this.#folders = mirror.folders;
        mirror.shape.onNews = (folder, names) => this.#note(folder, names);
        for (const folder of ['', ...mirror.folders.keys()]) this.#due.set(folder, 'all');
      });
      for (const [name, time] of this.#unwatched) {
        if (statsOf(join(this.tree.root, name))?.ctimeMs !== time) this.#noteName(name);
      }
      for (const [folder, names] of [...this.#due]) {
        // More may have been noted while an earlier folder was measured.
        const latest = this.#due.get(folder) ?? names;
        this.#due.delete(folder);
        await this.#measureFolder(folder, latest);
      }
      const besideStats = this.beside.flatMap((path) => statsOf(path) ?? []);
      return besideStats.reduce((sum, { size }) => sum + fileBytes(size), this.#total);
    });
  }

  /** After a write deep in a directory that is no folder, which nothing reports. */
  doubtUnwatched(): void {
    for (const name of this.#unwatched.keys()) this.#noteName(name);
  }

  #note(folder: string, names: ReadonlySet<string> | 'all'): void {
    const due = this.#due.get(folder) ?? new Set();
    if (names !== 'all' && due !== 'all') for (const name of names) due.add(name);
    this.#due.set(folder, names === 'all' || due === 'all' || due.size > MOST_NAMES ? 'all' : due);
    // It may just have become a folder, or ceased to be one.
    if (names === 'all' && folder !== '') this.#noteName(folder);
  }

  #noteName(name: string): void {
    this.#note(name.includes('/') ? dirname(name) : '', new Set([basename(name)]));
  }

  async #measureFolder(folder: string, names: Set<string> | 'all'): Promise<void> {
    const isThere = folder === '' || this.#folders?.has(folder);
    const costs = this.#costs.get(folder) ?? new Map<string | number, number>();
    if (names === 'all' || !isThere) {
      for (const cost of costs.values()) this.#total -= cost;
      costs.clear();
    }
    if (!isThere) return void this.#costs.delete(folder);
    this.#costs.set(folder, costs);
    for await (const name of names === 'all' ? namesIn(join(this.tree.root, folder)) : names) {
      const key = messageNumber(name) ?? name;
      const cost = await this.#costOf(folder ? `${folder}/${name}` : name);
      this.#total += cost - (costs.get(key) ?? 0);
      if (cost > 0) costs.set(key, cost);
      else costs.delete(key);
    }
  }

  async #costOf(name: string): Promise<number> {
    const path = `${this.tree.root}/${name}`;
    const stats = statsOf(path);
    if (!stats?.isDirectory() || this.#folders?.has(name)) this.#unwatched.delete(name);
    else this.#unwatched.set(name, stats.ctimeMs);
    return this.#folders?.has(name) ? FOLDER_BYTES : this.#costOfAll(path, stats);
  }

  async #costOfAll(path: string, stats: Stats | undefined): Promise<number> {
    await giveWay();
    const name = basename(path);
    // Whoever is writing a temporary file holds room for it.
    if (!stats || name.startsWith(TEMPORARY_PREFIX)) return 0;
    if (!stats.isDirectory()) return fileBytes(stats.size) - (name === this.#sequenceFile ? BLOCK_BYTES : 0);
    let cost = BLOCK_BYTES;
    for await (const inner of namesIn(path))
      cost += await this.#costOfAll(`${path}/${inner}`, statsOf(`${path}/${inner}`));
    return cost;
  }
}
