import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { TEMPORARY_PREFIX } from '@mailhouse/store/durable-file';
import { listEntries } from '@mailhouse/store/folder-entries';
import type { FollowedFolder } from '@mailhouse/store/folder-excerpt';
import { messageNumber } from '@mailhouse/store/folders';
import { readSequenceFile } from '@mailhouse/store/sequences';
import { giveWay } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { WrittenSequences } from '@mailhouse/store/written-sequences';
import { fatalStage, TOO_HEAVY } from '../reading/parse-guard.ts';
import { type ChangeLog, MOST_CHANGES } from './change-log.ts';
import type { Contents } from './contents.ts';
import { DirectoryWatch, type WatchListener } from './directory-watch.ts';
import { examine } from './examine.ts';
import { FolderListing, partOf } from './folder-listing.ts';
import type { Entry, MessageTable } from './message-table.ts';
import { fileIdOf } from './print.ts';
import { stampOf, statOf } from './stamp.ts';

interface MirrorParts {
  tree: Tree;
  log: ChangeLog;
  messages: MessageTable;
  contents: Contents;
  /** A folder is in these for as long as it has a backlog, or something to `flush`. */
  behind: Set<FolderMirror>;
  unlogged: Set<FolderMirror>;
}

/** Keeps the index of one folder in step with its directory. */
export class FolderMirror implements FollowedFolder {
  readonly path: string;
  readonly watch: DirectoryWatch;
  written = WrittenSequences.NONE;
  readonly #listing = new FolderListing((number) => this.#noteChange(number));
  #isRestored = false;
  #temporaryFiles = new Set<string>();
  /** What `update` is working through. */
  #inHand: ReadonlySet<string> | 'all' | undefined = 'all';
  /** Subfolders such as archive/2020, whose names no message can take. */
  readonly #numberedFolders = new Set<number>();
  #warnings: { listing?: string; sequences?: string; subfolders?: string } = {};
  /** Numbers still to be compared with the index. The last goes first, so new mail does. */
  #backlog: number[] = [];
  /** What the log has not been told: no more numbers than it takes one by one, and the parts of all. */
  readonly #changed = { numbers: new Set<number>(), parts: new Set<number>() };

  constructor(
    readonly name: string,
    private readonly parts: MirrorParts,
    listener: WatchListener,
  ) {
    this.path = join(parts.tree.root, name);
    this.watch = new DirectoryWatch(this.path, listener, parts.tree.profile.get('mh-sequences') ?? '.mh_sequences');
    if (parts.log.warningOf(name) !== null) parts.unlogged.add(this);
  }

  /** Ascending. The array changes with the folder, so a loop that refreshes needs a copy. */
  get numbers(): readonly number[] {
    return this.#listing.numbers;
  }

  get warning(): string | undefined {
    return this.#warnings.listing ?? this.#warnings.sequences ?? this.#warnings.subfolders;
  }

  get temporaryFiles(): string[] {
    return [...this.#temporaryFiles];
  }

  get hasBacklog(): boolean {
    return this.#backlog.length > 0;
  }

  get backlogSize(): number {
    return this.#backlog.length;
  }

  pathOf(number: number): string {
    return join(this.path, String(number));
  }

  get sequenceNames(): string[] {
    return this.#listing.sequenceNames;
  }

  sequencesOf(number: number): string[] {
    return this.#listing.sequencesOf(number);
  }

  membersOf(sequence: string): number[] {
    return this.#listing.membersOf(sequence);
  }

  countIn(sequence: string): number {
    return this.#listing.countIn(sequence);
  }

  lastNumbers(): { highest: number; rumoured: number[] } | undefined {
    const { pending } = this.watch;
    if (!pending || this.#inHand === 'all' || this.#warnings.listing) return undefined;
    const named = [...pending, ...(this.#inHand ?? [])].flatMap((name) => messageNumber(name) ?? []);
    return { highest: this.numbers.at(-1) ?? 0, rumoured: [...named, ...this.#numberedFolders] };
  }

  /** Brings in what happened to the directory. Gives the names that may have become, or ceased to be, subfolders. */
  async update(names: Set<string> | 'all'): Promise<Iterable<string>> {
    if (names !== 'all' && names.size === 0) return names;
    this.#inHand = names;
    if (!this.#isRestored) await this.#listing.restore(this.parts.log.partsOf(this.name));
    this.#isRestored = true;
    const branches = await (names === 'all' ? this.#relist() : this.#recheck(names));
    this.#inHand = undefined;
    await this.reloadSequences();
    return branches;
  }

  async #recheck(names: Set<string>): Promise<Set<string>> {
    for (const name of names) {
      if (name.startsWith(TEMPORARY_PREFIX))
        this.#temporaryFiles[statOf(join(this.path, name)) ? 'add' : 'delete'](name);
      const number = messageNumber(name);
      if (!number) continue;
      const stats = statOf(this.pathOf(number));
      if (stats?.isDirectory()) this.#numberedFolders.add(number);
      this.#setListed(number, stats !== undefined && !stats.isDirectory());
      this.#addToBacklog(number);
      await giveWay();
    }
    return names;
  }

  async #relist(): Promise<string[]> {
    const listed = await this.#warning('listing', () => listEntries(this.parts.tree, this.name));
    const { messages = [], otherFiles = [], branches = [] } = listed ?? {};
    this.#temporaryFiles = new Set(otherFiles.filter((name) => name.startsWith(TEMPORARY_PREFIX)));
    this.#numberedFolders.clear();
    for (const name of branches) {
      const number = messageNumber(name);
      if (number && statOf(this.pathOf(number))?.isDirectory()) this.#numberedFolders.add(number);
      await giveWay();
    }
    const numbers = messages.filter((number) => !this.#numberedFolders.has(number));
    for (const number of await this.#listing.replaceNumbers(numbers)) {
      this.#vacate(number);
      await giveWay();
    }
    this.#backlog = [...numbers];
    this.parts.behind[this.hasBacklog ? 'add' : 'delete'](this);
    return branches;
  }

  async reloadSequences(): Promise<void> {
    const { tree } = this.parts;
    const bytes = await this.#warning('sequences', () => readSequenceFile(tree, this.name, this.written.bytes));
    this.written = this.written.reread(tree, bytes ?? new Uint8Array());
    await this.takeWrittenSequences();
  }

  /** After a change by this thread, which has to wait for no lock to know what it wrote. */
  takeWrittenSequences(): Promise<void> {
    return this.#listing.replaceSequences(new Map([...this.written.lists].filter(([name]) => name !== 'cur')));
  }

  hides(fault: string | undefined): void {
    const advice = 'To reach them, give this folder a shorter name, or move it further up';
    this.#warn('subfolders', fault && `Some of its subfolders are not shown, as they are past ${fault}. ${advice}.`);
  }

  /** Gives undefined if `read` fails, and keeps the reason as a warning until it works again. */
  async #warning<T>(about: 'listing' | 'sequences', read: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = await read();
      this.#warn(about, undefined);
      return result;
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      this.#warn(about, error.message);
      return undefined;
    }
  }

  #warn(about: 'listing' | 'sequences' | 'subfolders', text: string | undefined): void {
    if (this.#warnings[about] === text) return;
    this.#warnings[about] = text;
    this.parts.unlogged.add(this);
  }

  #noteChange(number: number): void {
    const { numbers, parts } = this.#changed;
    if (numbers.size <= MOST_CHANGES) numbers.add(number);
    parts.add(partOf(number));
    this.parts.unlogged.add(this);
  }

  #setListed(number: number, isListed: boolean): void {
    if (this.#listing.setListed(number, isListed) && !isListed) this.#vacate(number);
  }

  #vacate(number: number): void {
    const entry = this.parts.messages.at({ folder: this.name, number });
    if (entry) this.parts.messages.vacate(entry);
  }

  #addToBacklog(number: number): void {
    this.#backlog.push(number);
    this.parts.behind.add(this);
  }

  /** For a number whose entry was changed from outside this folder. */
  revisit(number: number): void {
    this.#noteChange(number);
    this.#addToBacklog(number);
  }

  /** The entry for the file that has this number now. It is read only if it differs from the index. */
  refresh(number: number): Entry | undefined {
    const { tree, messages } = this.parts;
    const place = { folder: this.name, number };
    const stats = statOf(this.pathOf(number));
    const isMessage = stats !== undefined && !stats.isDirectory() && !this.#warnings.listing;
    this.#setListed(number, isMessage);
    if (!isMessage) return undefined;

    const previous = messages.at(place);
    const lacksWarning = fatalStage(stats) && !previous?.summary.includes(TOO_HEAVY);
    if (previous?.stamp === stampOf(stats) && !lacksWarning) return previous;
    const { envelope, messageId = null, partialId = null, ...found } = examine(tree, place, stats);
    const content = this.parts.contents.note(found.print, found.summary, envelope);
    const entry = messages.put({ ...place, ...found, messageId, partialId, content }, previous);
    const shown = (each: Entry) => [each.key, each.print, fileIdOf(each), each.summary].join();
    if (previous && shown(previous) !== shown(entry)) this.#noteChange(number);
    return entry;
  }

  workUntil(deadline: number): void {
    do {
      const number = this.#backlog.pop();
      if (number !== undefined) this.refresh(number);
    } while (this.hasBacklog && performance.now() < deadline);
    if (!this.hasBacklog) this.parts.behind.delete(this);
  }

  /** Tells the log what changed. */
  flush(): void {
    const { numbers, parts } = this.#changed;
    const { log, unlogged } = this.parts;
    log.recordFolder(this.name, this.warning, numbers);
    for (const part of parts) log.recordPart(this.name, this.#listing.part(part));
    numbers.clear();
    parts.clear();
    unlogged.delete(this);
  }
}
