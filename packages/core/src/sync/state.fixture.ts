import { applyChanges } from './mail-state.ts';

const layout = { inbox: 'inbox', drafts: 'drafts', trash: 'trash', unseen: ['unseen'], assumed: [] };

export const rowOf = (folder, number, key, more = {}) => ({
  ...{ folder, number, key, subject: key, sequences: [], size: 1000, date: 0, snippet: '', to: [] },
  ...more,
});

/** A state that holds all of `rows`. */
export function stateOf(rows, emptyFolders = []) {
  const names = [...new Set([...rows.map(({ folder }) => folder), ...emptyFolders])];
  return names.reduce(
    (state, name) => {
      const held = rows.filter(({ folder }) => folder === name);
      const folder = {
        name,
        total: held.length,
        unseen: held.filter((row) => row.sequences.includes('unseen')).length,
      };
      const listing = { folder: name, numbers: '' };
      return applyChanges(state, { cursor: 'e.1', folders: [folder], listing, rows: held, stale: [], vacated: [] });
    },
    { cursor: 'e.0', layout, folders: new Map(), listings: new Map() },
  );
}
