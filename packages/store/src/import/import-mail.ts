import { setImmediate } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { unseenSequences } from '../delivery/store-message.ts';
import { fileBytes, newFolderBytes } from '../disk-cost.ts';
import { chunksOf } from '../durable-file.ts';
import { folderMessageFiles } from '../folder-messages.ts';
import { createFolder } from '../folders.ts';
import { MessageBatch } from '../message-batch.ts';
import type { Tree } from '../tree.ts';
import { findSources } from './find-sources.ts';
import { fingerprint } from './fingerprint.ts';
import { type FoundMessage, type ImportSource, readSource } from './read-source.ts';

export interface ImportProgress {
  added: number;
  /** Left out because the folder has them. */
  duplicates: number;
  /** Left out because Thunderbird had deleted them. */
  deleted: number;
  bytesRead: number;
  totalBytes: number;
  /** A sentence for each file that is no mail or can't be opened. The other files are still imported. */
  problems: string[];
}

export interface ImportOptions {
  folder: string;
  /** Called about ten times a second. */
  onProgress?(progress: Readonly<ImportProgress>): void;
  /** What was added until then stays. */
  signal?: AbortSignal;
  /** `take` is asked ahead of each write, and may throw. `landed` is told once so much of it is in the folders. */
  room?: { take(bytes: number): Promise<void>; landed(bytes: number): void };
}

interface Destination {
  batch: MessageBatch;
  /** How many copies of each message the folder has. */
  copies: Map<string, number>;
  /** The room that is taken for what the batch holds. */
  taken: number;
}

/** Each commit lists the folder, so batches grow with it. */
const LEAST_BATCH = 200;
const PAUSE_EVERY_MS = 100;

/**
 * Imports mbox and MMDF files, messages, Maildirs and directories of these. `name` is what the user calls a file.
 * A message that its folder already has is left out, so an import that was cut short can be run again.
 * The paths are not checked against the tree.
 */
export async function importMail(
  tree: Tree,
  inputs: readonly { path: string; name: string }[],
  options: ImportOptions,
): Promise<ImportProgress> {
  const sources = inputs.flatMap(({ path, name }) => findSources(path, name, options.folder, unseenSequences(tree)));
  const run = new Import(tree, options);
  run.progress.totalBytes = sources.reduce((sum, { size }) => sum + size, 0);
  await run.readAll(sources);
  return run.progress;
}

class Import {
  readonly progress: ImportProgress = {
    added: 0,
    duplicates: 0,
    deleted: 0,
    bytesRead: 0,
    totalBytes: 0,
    problems: [],
  };
  private readonly destinations = new Map<string, Destination>();
  /** Copies within one mailbox are the user's, and are kept. This counts those met in the present one. */
  private readonly met = new Map<string, number>();
  private lastPause = Date.now();

  constructor(
    private readonly tree: Tree,
    private readonly options: ImportOptions,
  ) {}

  async readAll(sources: readonly ImportSource[]): Promise<void> {
    try {
      for (const [at, source] of sources.entries()) {
        if (!source.member || source.member.of !== sources[at - 1]?.member?.of) this.met.clear();
        const end = this.progress.bytesRead + source.size;
        for (const message of this.readable(source)) {
          await this.take(message, (message.isInMailbox && source.mailboxFolder) || source.folder);
          this.progress.bytesRead = Math.min(this.progress.bytesRead + message.source.size, end);
          await this.pause();
        }
        this.progress.bytesRead = end;
      }
      await this.commitAll();
    } finally {
      for (const { batch } of this.destinations.values()) batch.discard();
    }
  }

  private *readable(source: ImportSource): Generator<FoundMessage> {
    try {
      yield* readSource(source);
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      this.progress.problems.push(error.message);
    }
  }

  private async take(message: FoundMessage, parent: string): Promise<void> {
    const { source, restore, flags } = message;
    if (flags.isGone) this.progress.deleted++;
    if (flags.isGone || source.size === 0) return;
    const folder = flags.subfolder ? `${parent}/${flags.subfolder}` : parent;
    const destination = this.destinations.get(folder) ?? (await this.open(folder));
    const { batch, copies } = destination;
    const print = fingerprint(message);
    const copy = increase(this.met, print + folder);
    if (copy <= (copies.get(print) ?? 0)) {
      this.progress.duplicates++;
      return;
    }
    await this.takeRoom(fileBytes(source.size));
    destination.taken += fileBytes(source.size);
    batch.add(restore(chunksOf(source)), [...(flags.isUnseen ? unseenSequences(this.tree) : []), ...flags.sequences]);
    copies.set(print, copy);
    if (batch.size >= Math.max(LEAST_BATCH, copies.size / 20)) await this.commit(destination);
  }

  private async open(folder: string): Promise<Destination> {
    await this.commitAll();
    const taken = newFolderBytes(this.tree, [folder]);
    await this.takeRoom(taken);
    createFolder(this.tree, folder);
    const destination = {
      batch: new MessageBatch(this.tree, folder, 'together'),
      copies: new Map<string, number>(),
      taken,
    };
    for (const source of folderMessageFiles(this.tree, folder)) {
      increase(destination.copies, fingerprint({ source, header: readHeader(source), restore: (chunks) => chunks }));
      await this.pause();
    }
    this.destinations.set(folder, destination);
    return destination;
  }

  /** What did fit is kept. */
  private async takeRoom(bytes: number): Promise<void> {
    await this.options.room?.take(bytes).catch(async (error) => {
      await this.commitAll();
      throw error;
    });
  }

  private async commitAll(): Promise<void> {
    for (const destination of this.destinations.values()) await this.commit(destination);
  }

  private async commit(destination: Destination): Promise<void> {
    const { length } = await destination.batch.commit();
    this.progress.added += length;
    this.options.room?.landed(destination.taken);
    destination.taken = 0;
  }

  /** Lets the rest of the thread's work go on. */
  private async pause(): Promise<void> {
    this.options.signal?.throwIfAborted();
    if (Date.now() - this.lastPause < PAUSE_EVERY_MS) return;
    this.options.onProgress?.(this.progress);
    await setImmediate();
    this.lastPause = Date.now();
  }
}

function increase(counts: Map<string, number>, key: string): number {
  const count = (counts.get(key) ?? 0) + 1;
  counts.set(key, count);
  return count;
}
