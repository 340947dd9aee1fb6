import { join } from 'node:path';
import { walkFolders } from '@mailhouse/store/folders';
import { giveWay, SLICE_MS } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { ChangeLog } from './change-log.ts';
import { Contents } from './contents.ts';
import { Correspondents } from './correspondents.ts';
import { DirectoryWatch } from './directory-watch.ts';
import { type Place, statOf } from './examine.ts';
import { FolderMirror } from './folder-mirror.ts';
import type { IndexFile } from './index-file.ts';
import { type Entry, MessageTable } from './message-table.ts';

/** How hard to look: at what the watchers reported, at every directory's stamp too, or trusting no event. */
export type Effort = 'events' | 'stamps' | 'thorough';

/** Keeps an index in step with a whole tree. Its caller runs one method at a time. */
export class TreeMirror {
  readonly log: ChangeLog;
  readonly messages: MessageTable;
  readonly contents: Contents;
  readonly correspondents: Correspondents;
  readonly folders = new Map<string, FolderMirror>();
  readonly #root: DirectoryWatch;

  constructor(
    private readonly tree: Tree,
    readonly file: IndexFile,
    owns: (address: string) => boolean,
    private readonly onEvent: () => void,
  ) {
    this.log = new ChangeLog(file);
    // Before the table forgets which contents have left.
    this.contents = new Contents(tree, file, owns);
    this.messages = new MessageTable(file, {
      inodeAt: (place) => statOf(this.pathOf(place))?.ino.toString(),
      displaced: ({ folder, number }) => this.folders.get(folder)?.revisit(number),
    });
    this.correspondents = new Correspondents(file, owns);
    this.#root = new DirectoryWatch(tree.root, onEvent);
  }

  get hasBacklog(): boolean {
    return [...this.folders.values()].some((folder) => folder.hasBacklog);
  }

  /** How many files have yet to be compared with their rows. */
  get backlogSize(): number {
    return [...this.folders.values()].reduce((sum, folder) => sum + folder.backlogSize, 0);
  }

  pathOf({ folder, number }: Place): string {
    return join(this.tree.root, folder, String(number));
  }

  refresh({ folder, number }: Place): Entry | undefined {
    return this.folders.get(folder)?.refresh(number);
  }

  async update(effort: Effort): Promise<void> {
    const thorough = effort === 'thorough';
    const isDue = (watch: DirectoryWatch) => effort !== 'events' || watch.hasEvents;
    let foldersMoved = false;
    if (isDue(this.#root)) {
      const names = this.#root.take(thorough);
      const isFolder = (name: string) => this.folders.has(name) || statOf(join(this.tree.root, name))?.isDirectory();
      foldersMoved = names === 'all' || [...names].some(isFolder);
    }
    for (const folder of this.folders.values()) {
      if (!isDue(folder.watch)) continue;
      if (await folder.update(thorough)) foldersMoved = true;
      await giveWay();
    }
    if (!foldersMoved) return;
    for (const folder of await this.#relist()) {
      await folder.update(thorough);
      await giveWay();
    }
  }

  /** Returns the folders that are new. */
  async #relist(): Promise<FolderMirror[]> {
    const names = new Set<string>();
    for (const name of walkFolders(this.tree)) {
      names.add(name);
      await giveWay();
    }
    for (const name of new Set([...this.log.folderNames(), ...this.folders.keys()])) {
      if (names.has(name)) continue;
      this.folders.get(name)?.watch.close();
      this.folders.delete(name);
      this.messages.vacateFolder(name);
      this.log.forgetFolder(name);
    }
    const { tree, log, messages, contents, correspondents, onEvent } = this;
    const parts = { tree, log, messages, contents, correspondents, onEvent };
    const added = [...names].filter((name) => !this.folders.has(name)).map((name) => new FolderMirror(name, parts));
    for (const folder of added) this.folders.set(folder.name, folder);
    return added;
  }

  /** Does a short slice of the backlog, that of `first` before any other. Rows come before full text. */
  work(first: string): void {
    const deadline = performance.now() + SLICE_MS;
    for (const folder of [this.folders.get(first), ...this.folders.values()]) {
      folder?.workUntil(deadline);
      if (performance.now() >= deadline) return;
    }
    this.contents.workUntil(deadline);
  }

  flush(): void {
    for (const folder of this.folders.values()) folder.flush();
  }

  close(): void {
    this.#root.close();
    for (const folder of this.folders.values()) folder.watch.close();
  }
}
