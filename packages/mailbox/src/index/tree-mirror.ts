import { join } from 'node:path';
import { inboxOf } from '@mailhouse/store/delivery/store-message';
import { giveWay, SLICE_MS } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { ChangeLog } from './change-log.ts';
import { Contents } from './contents.ts';
import { Correspondents } from './correspondents.ts';
import type { WatchListener } from './directory-watch.ts';
import { type Place, statOf } from './examine.ts';
import { FolderMirror } from './folder-mirror.ts';
import { type Effort, FolderTree } from './folder-tree.ts';
import type { IndexFile } from './index-file.ts';
import { type Entry, MessageTable } from './message-table.ts';

/** How many of the folders that were last shown are checked as often as the inbox, where there are no events. */
const SHOWN_KEPT = 3;

/** Keeps an index in step with a whole tree. Its caller runs one method at a time. */
export class TreeMirror {
  readonly log: ChangeLog;
  readonly messages: MessageTable;
  readonly contents: Contents;
  readonly correspondents: Correspondents;
  readonly folders = new Map<string, FolderMirror>();
  readonly shape: FolderTree;
  /** The folders with a backlog, and those with changes that the log has not been told. */
  readonly #behind = new Set<FolderMirror>();
  readonly #unlogged = new Set<FolderMirror>();
  #shown: string[] = [];
  #isFirstLook = true;

  constructor(
    private readonly tree: Tree,
    readonly file: IndexFile,
    owns: (address: string) => boolean,
    onEvent: () => void,
  ) {
    this.log = new ChangeLog(file);
    // Before the table forgets which contents have left.
    this.contents = new Contents(tree, file, owns);
    this.messages = new MessageTable(file, {
      inodeAt: (place) => statOf(this.pathOf(place))?.ino.toString(),
      displaced: ({ folder, number }) => this.folders.get(folder)?.revisit(number),
    });
    this.correspondents = new Correspondents(file, owns);
    this.shape = new FolderTree(tree, {
      due: onEvent,
      found: (name, listener) => this.#add(name, listener),
      lost: (name) => this.#forget(name),
    });
  }

  get hasBacklog(): boolean {
    return this.#behind.size > 0;
  }

  /** How many files have yet to be compared with their rows. */
  get backlogSize(): number {
    let size = 0;
    for (const folder of this.#behind) size += folder.backlogSize;
    return size;
  }

  pathOf({ folder, number }: Place): string {
    return join(this.tree.root, folder, String(number));
  }

  refresh({ folder, number }: Place): Entry | undefined {
    return this.folders.get(folder)?.refresh(number);
  }

  async update(effort: Effort): Promise<void> {
    await this.shape.update(effort);
    if (this.#isFirstLook) {
      for (const name of this.log.folderNames()) if (!this.folders.has(name)) await this.#forget(name);
      this.#isFirstLook = false;
    }
    for (const folder of this.#unlogged) {
      folder.flush();
      await giveWay();
    }
  }

  /** For a folder that a client has on its screen. */
  show(name: string): void {
    if (this.#shown.includes(name)) return;
    const before = this.#shown;
    this.#shown = [name, ...before].slice(0, SHOWN_KEPT);
    for (const each of [name, ...before]) this.#favour(each);
    this.folders.get(name)?.watch.check();
  }

  #favour(name: string): void {
    const isFavoured = name === inboxOf(this.tree) || this.#shown.includes(name);
    this.folders.get(name)?.watch.favour(isFavoured ? 'if silent' : undefined);
  }

  #add(name: string, listener: WatchListener): FolderMirror {
    const { tree, log, messages, contents, correspondents } = this;
    const parts = { tree, log, messages, contents, correspondents, behind: this.#behind, unlogged: this.#unlogged };
    const folder = new FolderMirror(name, parts, listener);
    this.folders.set(name, folder);
    tree.followed?.set(name, folder);
    this.#favour(name);
    return folder;
  }

  async #forget(name: string): Promise<void> {
    const folder = this.folders.get(name);
    if (folder) for (const set of [this.#behind, this.#unlogged]) set.delete(folder);
    this.folders.delete(name);
    this.tree.followed?.delete(name);
    do await giveWay();
    while (this.messages.vacateSome(name));
    this.log.forgetFolder(name);
  }

  /** Does a short slice of the backlog, that of `first` before any other. Rows come before full text. */
  work(first: string): void {
    const deadline = performance.now() + SLICE_MS;
    this.folders.get(first)?.workUntil(deadline);
    for (const folder of this.#behind) {
      if (performance.now() >= deadline) return;
      folder.workUntil(deadline);
    }
    if (performance.now() < deadline) this.contents.workUntil(deadline);
  }

  flush(): void {
    for (const folder of this.#unlogged) folder.flush();
  }

  close(): void {
    this.shape.close();
    this.tree.followed?.clear();
  }
}
