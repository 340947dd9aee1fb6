import type { Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';
import type { Reference } from '@mailhouse/core/sync/operation';
import { useSyncExternalStore } from 'react';
import { Observable } from '../../platform/state/observable.ts';
import type { Mail } from '../../replica/mail.ts';

/** A message to act on, with what an undo has to restore. */
export interface Target extends Reference {
  sequences: readonly string[];
}

export const targetsOf = (mail: Mail, rows: readonly Row[]): Target[] =>
  rows.map((row) => ({ ...mail.referenceTo(row), sequences: row.sequences }));

/** Asks the server for a folder's messages, or for those from one end of a range to the other. */
export async function fetchTargets(
  { api }: Mail,
  wanted: { folder: string; ends?: [Reference, Reference] },
): Promise<Target[]> {
  const { folder } = wanted;
  const { epoch, messages, fileIds } = await api.messages.keys.query(wanted);
  return messages.map(([key, number, sequences], at) => ({
    key,
    folder,
    number,
    epoch,
    fileId: fileIds[at],
    sequences,
  }));
}

/** By key, so that neither new numbers nor new mail change what is selected. */
export const selection = new Observable<ReadonlyMap<string, Target>>(new Map());

/** While the server is asked for the keys of rows that are not here. */
export const isGathering = new Observable(false);

/** The list's item for the open message. `advance` opens its neighbour, if it has one. */
export const openItem = new Observable<{ rows: readonly Row[]; advance?(): void } | undefined>(undefined);

/** The reader's message, which the list may not have. */
export const openRow = new Observable<Row | undefined>(undefined);

let turn = 0;

/** Replaces the selection. An answer that comes after a later choice is dropped. */
export async function select(coming: Iterable<Target> | Promise<Iterable<Target>>): Promise<void> {
  const mine = ++turn;
  isGathering.set(coming instanceof Promise);
  try {
    const targets = coming instanceof Promise ? await coming : coming;
    if (mine === turn) selection.set(new Map(Array.from(targets, (target) => [target.key, target])));
  } finally {
    if (mine === turn) isGathering.set(false);
  }
}

export const isSelecting = () => selection.get().size > 0 || isGathering.get();

export function clearSelection(): void {
  if (isSelecting()) void select([]);
}

/** Undefined while nothing at all is selected. */
export function useIsSelected(key: Key | undefined): boolean | undefined {
  const get = () => (selection.get().size > 0 ? selection.get().has(key ?? '') : undefined);
  return useSyncExternalStore(selection.subscribe, get, get);
}
