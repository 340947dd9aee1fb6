import { linkSync, renameSync, rmSync, unlinkSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { addToSequence, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { NO_LINK, syncDirectory } from '../durable-file.ts';
import type { Folder, LockedFolder } from '../folder.ts';
import { listEntries } from '../folder-entries.ts';
import { nextNumber, placeMessage } from '../link-message.ts';
import { giveWay } from '../slices.ts';
import { attempt, errorCode, systemError } from '../system-error.ts';
import type { Tree } from '../tree.ts';
import { inodeOf, type Journal, type Move, removeJournal, writeJournal } from './journal-file.ts';

type Renumbering = Extract<Journal, { kind: 'renumber' }>;

/**
 * Gives messages new numbers (old to new), and moves their sequences with them. Each new number must be free or
 * be given up by another of the messages. At every moment each message is a numbered file.
 */
export function renumberMessages(
  tree: Tree,
  folder: LockedFolder,
  numbers: ReadonlyMap<number, number>,
): Promise<void> {
  return folder.renumbering(numbers, () => renumber(tree, folder, numbers));
}

async function renumber(tree: Tree, folder: LockedFolder, numbers: ReadonlyMap<number, number>): Promise<void> {
  const failure = `unable to renumber the messages in ${folder.name}`;
  const moves: Move[] = [];
  for (const [from, to] of numbers) {
    if (from === to) continue;
    const inode = attempt(failure, () => inodeOf(`${folder.path}/${from}`)) ?? '';
    moves.push({ from, to, inode, sequences: sequencesOf(folder.sequences, from) });
    await giveWay();
  }
  if (moves.length === 0) return;
  const highest = nextNumber(folder) - 1;
  const journal: Renumbering = { kind: 'renumber', moves, highest, privateSequences: [...folder.privateSequences] };
  writeJournal(folder, journal);
  try {
    await moveFiles(folder, moves);
  } catch (error) {
    await finishRenumbering(tree, folder, journal);
    throw systemError(failure, error);
  }
  await record(tree, folder, journal, new Map(moves.map((move) => [move, move.to])));
}

async function moveFiles(folder: Folder, moves: readonly Move[]): Promise<void> {
  await giveWay();
  const path = (number: number) => `${folder.path}/${number}`;
  const arriving = new Map(moves.map(({ from, to }) => [to, from]));
  const leaving = new Set(moves.map(({ from }) => from));
  /** Fills a free number, then the one that this frees, and so on. */
  const fill = async (free: number, move: (from: string, to: string) => boolean) => {
    let to = free;
    for (let from = arriving.get(to); from !== undefined; from = arriving.get(to)) {
      if (!move(path(from), path(to)))
        throw new MailhouseError('system', `message ${to} appeared while renumbering; try again`);
      arriving.delete(to);
      to = from;
      await giveWay();
    }
  };
  for (const { to } of moves) if (!leaving.has(to)) await fill(to, renameIfFree);
  // What is left are cycles. One message of each waits above the last, where it also keeps deliveries off the gap.
  const above = nextNumber(folder);
  for (const { from, to } of moves) {
    if (!arriving.has(to)) continue;
    const spare = placeMessage(folder, path(from), above);
    if (inodeOf(path(from))) unlinkSync(path(from));
    arriving.set(to, spare);
    await fill(from, relinkIfFree);
  }
}

/** rename(2) would replace a message that a program which takes no lock has put there. */
function renameIfFree(from: string, to: string): boolean {
  if (inodeOf(to)) return false;
  renameSync(from, to);
  return true;
}

/** A cycle frees the last number for a moment, and a delivery may be heading for it. link(2) replaces nothing. */
function relinkIfFree(from: string, to: string): boolean {
  try {
    linkSync(from, to);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    if (NO_LINK.includes(errorCode(error) ?? '')) return renameIfFree(from, to);
    throw error;
  }
  unlinkSync(from);
  return true;
}

/** After a crash or a failure: finds where each message got to, and makes its sequences follow it there. */
export async function finishRenumbering(tree: Tree, folder: LockedFolder, journal: Renumbering): Promise<void> {
  const unclaimed = new Map<number, string | undefined>();
  for (const number of (await listEntries(tree, folder.name)).messages) {
    unclaimed.set(number, inodeOf(`${folder.path}/${number}`));
    await giveWay();
  }
  const places = new Map<Move, number>();
  const claim = (move: Move, number: number) => {
    if (places.has(move) || unclaimed.get(number) !== move.inode) return;
    places.set(move, number);
    unclaimed.delete(number);
  };
  for (const move of journal.moves) claim(move, move.from);
  for (const move of journal.moves) claim(move, move.to);
  const arriving = new Map(journal.moves.map(({ to, inode }) => [to, inode]));
  for (const [spare, inode] of unclaimed) {
    const owners = spare > journal.highest ? journal.moves.filter((move) => move.inode === inode) : [];
    for (const move of owners) claim(move, spare);
    // Linked to the spare number or to its new one, but not yet unlinked from the old.
    const isHalfMoved = owners.length > 0 || (inode !== undefined && arriving.get(spare) === inode);
    if (isHalfMoved && unclaimed.has(spare)) rmSync(`${folder.path}/${spare}`);
  }
  await record(tree, folder, journal, places);
}

async function record(tree: Tree, folder: LockedFolder, journal: Renumbering, places: Map<Move, number>) {
  attempt(`unable to sync folder ${folder.name}`, () => syncDirectory(folder.path));
  folder.messages = (await listEntries(tree, folder.name)).messages;
  for (const [name, members] of folder.sequences) {
    if (name !== 'cur') for (const number of places.values()) members.delete(number);
  }
  for (const [move, number] of places)
    for (const name of move.sequences) addToSequence(folder.sequences, name, [number]);
  for (const name of journal.privateSequences) {
    if (tree.confined) folder.sequences.delete(name);
    else folder.privateSequences.add(name);
  }
  await giveWay();
  await folder.save({ isRenumbered: true });
  removeJournal(folder);
}
