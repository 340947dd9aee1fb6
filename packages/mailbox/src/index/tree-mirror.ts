import { join } from 'node:path';
import { inboxOf } from '@mailhouse/store/delivery/store-message';
import { giveWay, SLICE_MS } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { ChangeLog } from './change-log.ts';
import { Contents } from './contents.ts';
import type { WatchListener } from './directory-watch.ts';
import type { Place } from './examine.ts';
import { FolderMirror } from './folder-mirror.ts';
import { type Effort, FolderTree } from './folder-tree.ts';
import { FormerKeys } from './former-keys.ts';
import type { IndexFile } from './index-file.ts';
import { type Entry, MessageTable } from './message-table.ts';
import { readRemovedKeys } from './removed-keys.ts';
import { readStamp, stampOf, statOf } from './stamp.ts';

/** How many of the folders that were last shown are checked as often as the inbox, where there are no events. */
const SHOWN_KEPT = 3;
const MOST_LINKS_NAMED = 20;

/** Keeps an index in step with a whole tree. Its caller runs one method at a time. */
export class TreeMirror {
  readonly log: ChangeLog;
  readonly messages: MessageTable;
  readonly contents: Contents;
  readonly folders = new Map<string, FolderMirror>();
  readonly shape: FolderTree;
  /** Any text that changes with the owner's layout. */
  layoutText = '';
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
    const revisit = ({ folder, number }: Place) => this.folders.get(folder)?.revisit(number);
    this.contents = new Contents(tree, file, owns, onEvent, revisit);
    const former = new FormerKeys(file, readStamp(stampOf(statOf(tree.root))).born);
    former.keepRemoved(readRemovedKeys(tree));
    this.messages = new MessageTable(file, former, {
      stampAt: (place) => stampOf(statOf(this.pathOf(place))),
      displaced: revisit,
      releasing: (condition, value) => this.contents.release(condition, value),
    });
    this.shape = new FolderTree(tree, {
      due: onEvent,
      found: (name, listener) => this.#add(name, listener),
      lost: (name) => this.#forget(name),
    });
  }

  get hasBacklog(): boolean {
    return this.#behind.size > 0 || this.messages.hasOpenMoves;
  }

  /** The first of the folders that are links out of the tree, if there are any. */
  get linkedOut(): string[] | undefined {
    const { linkedOut } = this.shape;
    return linkedOut.size > 0 ? [...linkedOut].sort().slice(0, MOST_LINKS_NAMED) : undefined;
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
    this.log.recordLayout(this.layoutText + (this.linkedOut?.join('\n') ?? ''));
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
    const { tree, log, messages, contents } = this;
    const parts = { tree, log, messages, contents, behind: this.#behind, unlogged: this.#unlogged };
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
    if (this.#behind.size > 0 || performance.now() >= deadline) return;
    this.messages.concludeMovesUntil(deadline);
    if (!this.hasBacklog) this.contents.workUntil(deadline);
  }

  flush(): void {
    for (const folder of this.#unlogged) folder.flush();
  }

  close(): void {
    this.contents.close();
    this.shape.close();
    this.tree.followed?.clear();
  }
}
