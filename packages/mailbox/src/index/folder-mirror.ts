import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { formatRanges, parseRanges } from '@mailhouse/core/sequences/ranges';
import { listMessages } from '@mailhouse/store/folders';
import { readSequences } from '@mailhouse/store/sequences';
import type { Tree } from '@mailhouse/store/tree';
import type { ChangeLog } from './change-log.ts';
import type { Contents } from './contents.ts';
import type { Correspondents } from './correspondents.ts';
import { DirectoryWatch } from './directory-watch.ts';
import { examine, haveSameBytes, stampOf, statOf } from './examine.ts';
import type { Entry, MessageTable } from './message-table.ts';

type Sequences = ReadonlyMap<string, ReadonlySet<number>>;

const MESSAGE_NAME = /^[1-9]\d{0,14}$/;

interface MirrorParts {
  tree: Tree;
  log: ChangeLog;
  messages: MessageTable;
  contents: Contents;
  correspondents: Correspondents;
  onEvent(): void;
}

/** Keeps the index of one folder in step with its directory. */
export class FolderMirror {
  readonly path: string;
  readonly watch: DirectoryWatch;
  #numbers: Set<number>;
  #ascending: number[] | undefined;
  #sequences: Sequences;
  #sequencesStamp: string | undefined;
  #warnings: { listing?: string; sequences?: string } = {};
  /** Numbers still to be compared with the index. The last goes first, so new mail does. */
  #backlog: number[] = [];
  /** What the log has not been told. Undefined when there is nothing. */
  #changed: Set<number> | undefined;

  constructor(
    readonly name: string,
    private readonly parts: MirrorParts,
  ) {
    this.path = join(parts.tree.root, name);
    this.watch = new DirectoryWatch(this.path, parts.onEvent);
    const logged = parts.log.folder(name);
    const sequences: [string, string][] = logged ? JSON.parse(logged.sequences) : [];
    this.#numbers = new Set(parseRanges(logged?.numbers ?? ''));
    this.#sequences = new Map(sequences.map(([sequence, ranges]) => [sequence, new Set(parseRanges(ranges))]));
    if (!logged || logged.warning) this.#changed = new Set();
  }

  get numbers(): readonly number[] {
    this.#ascending ??= [...this.#numbers].sort((a, b) => a - b);
    return this.#ascending;
  }

  get warning(): string | undefined {
    return this.#warnings.listing ?? this.#warnings.sequences;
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

  sequencesOf(number: number): string[] {
    return [...this.#sequences].filter(([, members]) => members.has(number)).map(([name]) => name);
  }

  membersOf(sequence: string): number[] {
    return [...(this.#sequences.get(sequence) ?? [])];
  }

  countIn(sequence: string): number {
    let count = 0;
    for (const number of this.#sequences.get(sequence) ?? []) if (this.#numbers.has(number)) count++;
    return count;
  }

  /** Brings in what happened to the directory. Returns whether its subfolders may have changed. */
  async update(thorough: boolean): Promise<boolean> {
    const names = this.watch.take(thorough);
    let foldersMoved = names === 'all';
    if (names === 'all') this.#relist();
    for (const name of names === 'all' ? [] : names) {
      const stats = statOf(join(this.path, name));
      if (stats?.isDirectory()) foldersMoved = true;
      if (!MESSAGE_NAME.test(name)) continue;
      this.#setListed(Number(name), stats !== undefined && !stats.isDirectory());
      this.#backlog.push(Number(name));
    }

    const sequenceFile = this.parts.tree.profile.get('mh-sequences') ?? '.mh_sequences';
    const stamp = stampOf(statOf(join(this.path, sequenceFile)));
    // Two rewrites within one tick of the clock can leave the same stamp, so an event counts too.
    if (stamp !== this.#sequencesStamp || names === 'all' || names.has(sequenceFile) || this.#changed) {
      this.#sequencesStamp = stamp;
      await this.reloadSequences();
    }
    return foldersMoved;
  }

  #relist(): void {
    let numbers: number[] = [];
    try {
      numbers = listMessages(this.parts.tree, this.name);
      this.#warn('listing', undefined);
    } catch (error) {
      this.#warn('listing', error);
    }
    const present = new Set(numbers);
    const departed = this.numbers.filter((number) => !present.has(number));
    for (const number of departed) this.#setListed(number, false);
    for (const number of numbers) this.#setListed(number, true);
    this.#backlog = numbers;
  }

  async reloadSequences(): Promise<void> {
    const after = new Map<string, Set<number>>();
    try {
      const read = await readSequences(this.parts.tree, this.name);
      for (const [name, numbers] of read) if (name !== 'cur') after.set(name, new Set(numbers));
      this.#warn('sequences', undefined);
    } catch (error) {
      this.#warn('sequences', error);
    }
    for (const [one, other] of [
      [this.#sequences, after],
      [after, this.#sequences],
    ] as const) {
      for (const [name, members] of one) {
        const others = other.get(name);
        for (const number of members) if (!others?.has(number)) this.#noteChange(number);
      }
    }
    this.#sequences = after;
  }

  #warn(about: 'listing' | 'sequences', error: unknown): void {
    if (error !== undefined && !(error instanceof MailhouseError)) throw error;
    if (this.#warnings[about] === error?.message) return;
    this.#warnings[about] = error?.message;
    this.#changed ??= new Set();
  }

  #noteChange(number: number): void {
    this.#changed ??= new Set();
    this.#changed.add(number);
  }

  #setListed(number: number, isListed: boolean): void {
    if (this.#numbers.has(number) === isListed) return;
    if (isListed) this.#numbers.add(number);
    else this.#numbers.delete(number);
    this.#ascending = undefined;
    this.#noteChange(number);
    const entry = isListed ? undefined : this.parts.messages.at({ folder: this.name, number });
    if (entry) this.parts.messages.vacate(entry);
  }

  /** For a number whose entry was changed from outside this folder. */
  revisit(number: number): void {
    this.#noteChange(number);
    this.#backlog.push(number);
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
    const stamp = stampOf(stats);
    if (previous?.stamp === stamp) return previous;
    const { digest, summary, envelope, messageId = null, partialId = null } = examine(tree, place, stats);
    if (envelope) this.parts.correspondents.note(envelope, summary.date);
    const isRewritten = !!previous && previous.key.startsWith(digest) && !haveSameBytes(previous.stamp, stamp);
    const content = this.parts.contents.note(digest, summary, isRewritten);
    const found = { inode: String(stats.ino), stamp, messageId, partialId, summary: JSON.stringify(summary), content };
    const entry = messages.put({ folder: this.name, number, ...found }, digest, summary, previous);
    if (previous && (previous.key !== entry.key || previous.summary !== entry.summary)) this.#noteChange(number);
    return entry;
  }

  workUntil(deadline: number): void {
    do {
      const number = this.#backlog.pop();
      if (number === undefined) return;
      this.refresh(number);
    } while (performance.now() < deadline);
  }

  /** Tells the log what changed. */
  flush(): void {
    if (!this.#changed) return;
    const sequences = [...this.#sequences].map(([name, members]) => [name, formatRanges(members)]);
    const folder = {
      name: this.name,
      numbers: formatRanges(this.numbers),
      sequences: JSON.stringify(sequences),
      warning: this.warning ?? null,
    };
    this.parts.log.recordFolder(folder, this.#changed);
    this.#changed = undefined;
  }
}
