import { isWithin } from './folder-name.ts';
import type { Listing, MailState } from './mail-state.ts';
import type { FolderOperation } from './operation.ts';
import { layoutAfter } from './roles.ts';
import { Rows } from './rows.ts';

/** What the server would refuse changes nothing here either. */
export function applyFolderOperation(state: MailState, operation: FolderOperation): MailState {
  const { folder } = operation;
  switch (operation.type) {
    case 'make-folder':
      return withFolder(state, folder);
    case 'rename-folder': {
      const next = renamed(state, folder, operation.to);
      return next === state ? state : { ...next, layout: layoutAfter(state.layout, operation) };
    }
    case 'remove-folder': {
      if (!isEmptyFolder(state, folder)) return state;
      const isOther = ([name]: [string, unknown]) => name !== folder;
      const { folders, listings } = state;
      return {
        ...state,
        folders: new Map([...folders].filter(isOther)),
        listings: new Map([...listings].filter(isOther)),
      };
    }
    case 'pack-folder': {
      const listing = state.listings.get(folder);
      return listing ? { ...state, listings: new Map(state.listings).set(folder, packed(listing)) } : state;
    }
  }
}

/** Whether it has neither messages nor subfolders. */
export function isEmptyFolder({ folders }: MailState, folder: string): boolean {
  return folders.get(folder)?.total === 0 && ![...folders.keys()].some((name) => name.startsWith(`${folder}/`));
}

/** With the folder and those above it. */
export function withFolder(state: MailState, name: string): MailState {
  if (name === '' || state.folders.has(name)) return state;
  const next = withFolder(state, parentOf(name));
  return {
    ...next,
    folders: new Map(next.folders).set(name, { name, total: 0, unseen: 0 }),
    listings: new Map(next.listings).set(name, { numbers: [], rows: Rows.of() }),
  };
}

const parentOf = (name: string) => name.slice(0, Math.max(0, name.lastIndexOf('/')));

function renamed(state: MailState, from: string, to: string): MailState {
  if (!state.folders.has(from) || state.folders.has(to) || isWithin(to, from)) return state;
  const next = withFolder(state, parentOf(to));
  const folders = new Map(next.folders);
  const listings = new Map(next.listings);
  for (const [old, about] of next.folders) {
    if (!isWithin(old, from)) continue;
    const folder = to + old.slice(from.length);
    const listing = listings.get(old);
    folders.delete(old);
    listings.delete(old);
    folders.set(folder, { ...about, name: folder });
    if (!listing) continue;
    listings.set(folder, { ...listing, rows: Rows.of(listing.rows.values().map((row) => ({ ...row, folder }))) });
  }
  return { ...next, folders, listings };
}

function packed({ numbers, rows }: Listing): Listing {
  const moved = numbers.flatMap((number, at) => {
    const row = rows.get(number);
    return row ? { ...row, number: numbers.length - at } : [];
  });
  return { numbers: numbers.map((_, at) => numbers.length - at), rows: Rows.of(moved) };
}
