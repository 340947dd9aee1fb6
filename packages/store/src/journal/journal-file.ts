import { lstatSync, renameSync, rmSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { OWN_PREFIX, syncDirectory, writeTemporaryFile } from '../durable-file.ts';
import type { Folder } from '../folder.ts';
import { attempt } from '../system-error.ts';
import { readTextFile } from '../text-file.ts';
import { confine, type Tree } from '../tree.ts';

export const JOURNAL_NAME = `${OWN_PREFIX}journal`;
const VERSION = 1;

/** A message on its way to another number, known by its inode wherever it has got to. */
export interface Move {
  from: number;
  to: number;
  inode: string;
  sequences: string[];
}

/** A message of another folder, and the number that it is to get in this one. */
export type PlannedCopy = Omit<Move, 'sequences'>;

/** What a command is about to do that takes more than one step. docs/storage.md describes the file. */
export type Journal =
  | { kind: 'renumber'; moves: Move[]; highest: number; privateSequences: string[] }
  | { kind: 'refile'; source: string; copies: PlannedCopy[]; highest: number }
  | { kind: 'rewrite'; number: number; inode: string; copy: string };

export function inodeOf(path: string): string | undefined {
  return lstatSync(path, { bigint: true, throwIfNoEntry: false })?.ino.toString();
}

export function writeJournal(folder: Folder, journal: Journal): void {
  attempt(`unable to write in folder ${folder.name}`, () => {
    const bytes = Buffer.from(`${JSON.stringify({ version: VERSION, ...journal })}\n`);
    renameSync(writeTemporaryFile(folder.path, [bytes], 0o644), `${folder.path}/${JOURNAL_NAME}`);
    syncDirectory(folder.path);
  });
}

export function removeJournal(folder: Folder): void {
  attempt(`unable to write in folder ${folder.name}`, () => rmSync(`${folder.path}/${JOURNAL_NAME}`, { force: true }));
}

export function readJournal(tree: Tree, folder: Folder): Journal | undefined {
  const path = confine(tree, `${folder.path}/${JOURNAL_NAME}`);
  const text = readTextFile(path);
  if (text === undefined) return undefined;
  const journal = parseJson(text);
  if (isJournal(journal)) return journal;
  const advice = 'finish with the Mailhouse that wrote it, or remove it and check the sequences';
  throw new MailhouseError('invalid', `${path} is not a journal of version ${VERSION}; ${advice}`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

// Checked by hand: loading zod would double the start-up time of every command.
const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isNames = (value: unknown) =>
  Array.isArray(value) && value.every((name) => typeof name === 'string' && /^[^:\r\n]+$/.test(name));

const isCopy = (copy: unknown): copy is Record<string, unknown> =>
  isRecord(copy) && [copy.from, copy.to].every(Number.isSafeInteger) && typeof copy.inode === 'string';
const isMove = (move: unknown) => isCopy(move) && isNames(move.sequences);

function isJournal(value: unknown): value is Journal {
  if (!isRecord(value) || value.version !== VERSION) return false;
  if (value.kind === 'renumber') {
    const { moves, highest, privateSequences } = value;
    return Array.isArray(moves) && moves.every(isMove) && Number.isSafeInteger(highest) && isNames(privateSequences);
  }
  if (value.kind === 'refile') {
    const { source, copies, highest } = value;
    return typeof source === 'string' && Array.isArray(copies) && copies.every(isCopy) && Number.isSafeInteger(highest);
  }
  const { kind, number, inode, copy } = value;
  const isOwnFile = typeof copy === 'string' && copy.startsWith(OWN_PREFIX) && !copy.includes('/');
  return kind === 'rewrite' && Number.isSafeInteger(number) && typeof inode === 'string' && isOwnFile;
}
