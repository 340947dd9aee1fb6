import type { Stats } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, firstBytes } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import type { Steps } from '@mailhouse/core/steps';
import type { MessageFile } from '@mailhouse/store/message-file';
import { giveWay } from '@mailhouse/store/slices';

// A message that exhausts a thread's memory, or never lets it go, ends that thread. So the thread notes in shared
// memory which file it is parsing, and whoever started it can tell the next thread to leave that file alone.

/** A message that is fatal only in its body still lists with its sender and subject. */
export type Stage = 'header' | 'body';

export interface FatalMessage {
  /** The same for a file wherever it is refiled or renumbered to. */
  file: string;
  stage: Stage;
}

/** What tells one file from another. */
type FileMark = Pick<Stats, 'ino' | 'size' | 'mtimeMs'>;

export const TOO_HEAVY = 'this message was too much for the server to read, so it can only be downloaded';

const NOTE = { serial: 0, stage: 1, inode: 2, size: 3, modified: 4 };
const STAGES = [undefined, 'header', 'body'] as const;

/** These belong to the thread. One that nobody watches writes its note to nobody. */
let note: Float64Array = new Float64Array(newParseNote());
const fatalStages = new Map<string, Stage>();

export function newParseNote(): SharedArrayBuffer {
  return new SharedArrayBuffer(Object.keys(NOTE).length * Float64Array.BYTES_PER_ELEMENT);
}

/** What another thread is parsing, if anything. `serial` differs for each time. */
export function readParseNote(shared: SharedArrayBuffer): (FatalMessage & { serial: number }) | undefined {
  const [serial = 0, stageNumber = 0, ...file] = new Float64Array(shared);
  const stage = STAGES[stageNumber];
  return stage && { serial, stage, file: file.join(':') };
}

export function noteParsingIn(shared: SharedArrayBuffer): void {
  note = new Float64Array(shared);
}

export function avoid({ file, stage }: FatalMessage): void {
  if (fatalStages.get(file) !== 'header') fatalStages.set(file, stage);
}

/** The stage at which this file has ended a thread, if it has. */
export function fatalStage({ ino, size, mtimeMs }: FileMark): Stage | undefined {
  return fatalStages.size === 0 ? undefined : fatalStages.get(`${ino}:${size}:${mtimeMs}`);
}

/** Runs `parse` with the file on note, or refuses one that has been fatal. Only what comes before an await is covered. */
export function guarded<T>(file: FileMark, stage: Stage, parse: () => T): T {
  const fatal = fatalStage(file);
  if (fatal === 'header' || fatal === stage) throw new MailhouseError('refused', TOO_HEAVY);
  const { ino, size, mtimeMs } = file;
  note.set([(note[NOTE.serial] ?? 0) + 1, STAGES.indexOf(stage), ino, size, mtimeMs]);
  try {
    return parse();
  } finally {
    note[NOTE.stage] = 0;
  }
}

/** Parses a body under guard, and lets other work in between the steps. */
export async function parseInSlices<T>(file: FileMark, steps: Steps<T>): Promise<T> {
  for (;;) {
    const turn = giveWay();
    if (turn) await turn;
    const step = guarded(file, 'body', () => steps.next());
    if (step.done) return step.value;
  }
}

/** What is safe to parse of a message that has been fatal. */
export function harmlessPart(file: MessageFile): ByteSource {
  return firstBytes(file, fatalStage(file.stats) === 'header' ? 0 : readHeader(file).bodyStart);
}
