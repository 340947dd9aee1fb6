import type { Row } from './feed.ts';
import { changeListing, findRow, isUnseen, type MailState } from './mail-state.ts';
import type { Operation } from './operation.ts';

/**
 * The state that an operation is expected to lead to. A message that is not where the operation saw it is
 * left alone, so an operation that the state already shows changes nothing.
 */
export function applyOperation(state: MailState, operation: Operation): MailState {
  let next = state;
  for (const { folder, key } of operation.messages) {
    const row = findRow(next, folder, key);
    if (row) next = applyToRow(next, row, operation);
  }
  return next;
}

function applyToRow(state: MailState, row: Row, operation: Operation): MailState {
  switch (operation.type) {
    case 'mark': {
      const sequences = [...new Set([...row.sequences, ...operation.add])].filter(
        (name) => !operation.remove.includes(name),
      );
      return replaceRow(state, row.folder, row, { ...row, sequences });
    }
    case 'remove':
      return replaceRow(state, row.folder, row, undefined);
    case 'refile': {
      const { to } = operation;
      if (to === row.folder) return state;
      // MH gives a refiled message the next number. If a delivery gets there first, the feed corrects it.
      const number = (state.listings.get(to)?.numbers[0] ?? 0) + 1;
      return replaceRow(replaceRow(state, row.folder, row, undefined), to, undefined, { ...row, folder: to, number });
    }
  }
}

function replaceRow(state: MailState, name: string, before: Row | undefined, after: Row | undefined): MailState {
  const present = (row: Row | undefined) => (row ? 1 : 0);
  const unseen = (row: Row | undefined) => (row && isUnseen(state.layout, row) ? 1 : 0);

  const folder = state.folders.get(name) ?? { name, total: 0, unseen: 0 };
  const folders = new Map(state.folders).set(name, {
    ...folder,
    total: folder.total + present(after) - present(before),
    unseen: folder.unseen + unseen(after) - unseen(before),
  });

  const listing = state.listings.get(name);
  if (!listing) return { ...state, folders };
  const changed = changeListing(listing, after ? [after] : [], before && !after ? [before.number] : []);
  return { ...state, folders, listings: new Map(state.listings).set(name, changed) };
}
