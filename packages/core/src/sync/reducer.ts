import type { Row } from './feed.ts';
import { applyFolderOperation, withFolder } from './folder-reducer.ts';
import { changeListing, findRow, isUnseen, type MailState, positionOf } from './mail-state.ts';
import type { MessageOperation, Operation } from './operation.ts';
import { Rows } from './rows.ts';

/**
 * The state that an operation is expected to lead to. A message that is not where the operation saw it is
 * left alone, so an operation that the state already shows changes nothing.
 */
export function applyOperation(state: MailState, operation: Operation): MailState {
  if (!('messages' in operation)) return applyFolderOperation(state, operation);
  let next = state;
  for (const folder of new Set(operation.messages.map((message) => message.folder))) {
    const keys = new Set(operation.messages.filter((message) => message.folder === folder).map(({ key }) => key));
    const rows = [...keys].flatMap((key) => findRow(state, folder, key) ?? []);
    rows.sort((a, b) => a.number - b.number);
    if (rows.length > 0) next = applyToRows(next, folder, rows, operation);
  }
  return next;
}

function applyToRows(state: MailState, folder: string, rows: Row[], operation: MessageOperation): MailState {
  switch (operation.type) {
    case 'mark': {
      const { add, remove } = operation;
      const marked = rows.map((row) => ({
        ...row,
        sequences: [...new Set([...row.sequences, ...add])].filter((name) => !remove.includes(name)),
      }));
      return replaceRows(state, folder, rows, marked);
    }
    case 'remove':
      return replaceRows(state, folder, rows, []);
    case 'unlink':
      return state;
    case 'refile': {
      const { to } = operation;
      if (to === folder) return state;
      const next = withFolder(state, to);
      // Only the server can give a copy its key. With that of its source, an action on it would strike the source.
      if (operation.link) return next;
      // MH gives a refiled message the next number. If a delivery gets there first, the feed corrects it.
      const listing = next.listings.get(to) ?? { numbers: [], rows: Rows.of() };
      const wishes = new Map(operation.messages.map(({ key }, at) => [key, operation.numbers?.[at]]));
      const given = new Set<number>();
      let last = listing.numbers[0] ?? 0;
      const moved = rows.map((row) => {
        const wish = wishes.get(row.key);
        const number = wish && !given.has(wish) && positionOf(listing, wish) < 0 ? wish : last + 1;
        given.add(number);
        last = Math.max(last, number);
        return { ...row, folder: to, number };
      });
      return replaceRows(replaceRows(next, folder, rows, []), to, [], moved);
    }
  }
}

function replaceRows(state: MailState, name: string, before: Row[], after: Row[]): MailState {
  const unseen = (rows: Row[]) => rows.filter((row) => isUnseen(state.layout, row)).length;
  const folder = state.folders.get(name) ?? { name, total: 0, unseen: 0 };
  const folders = new Map(state.folders).set(name, {
    ...folder,
    total: folder.total + after.length - before.length,
    unseen: folder.unseen + unseen(after) - unseen(before),
  });

  const listing = state.listings.get(name);
  if (!listing) return { ...state, folders };
  const changed = changeListing(listing, after, after.length > 0 ? [] : before.map(({ number }) => number));
  return { ...state, folders, listings: new Map(state.listings).set(name, changed) };
}
