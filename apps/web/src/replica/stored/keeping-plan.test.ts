import { applyChanges } from '@mailhouse/core/sync/mail-state';
import { expect, test } from 'vitest';
import { rowOf, stateOf } from '../../../../../packages/core/src/sync/state.fixture.ts';
import { amendPlan, planKeeping } from './keeping-plan.ts';

const now = Date.UTC(2026, 0);
const holding = (key, more = {}) => ({ key, size: 1000, bytes: 3000, isWhole: true, ...more });

function plan(state, { holdings = [], opened = [], ...settings } = {}) {
  const { fetch, evict } = planKeeping({
    state,
    holdings,
    opened,
    now,
    settings: { budgetBytes: 1e8, wholeFolders: [], ...settings },
  });
  return { fetch: fetch.map(({ row, isWhole }) => (isWhole ? row.key : `${row.key} abridged`)), evict };
}

const opened = rowOf('trash', 2, 'opened');
const mixed = stateOf([
  rowOf('inbox', 1, 'recent'),
  rowOf('trash', 1, 'deleted'),
  opened,
  rowOf('trash', 3, 'flagged', { sequences: ['flagged'] }),
  rowOf('drafts', 1, 'draft'),
]);

test('drafts come first, then flagged, opened and recent mail, as far as the budget goes', () => {
  expect(plan(mixed, { opened: [opened] }).fetch).toEqual(['draft', 'flagged', 'opened', 'recent']);
  expect(plan(mixed, { budgetBytes: 6000, holdings: [holding('recent')] })).toEqual({
    fetch: ['draft', 'flagged'],
    evict: ['recent'],
  });
});

test('a big message is fetched whole only for a folder that is kept whole', () => {
  const state = stateOf([rowOf('inbox', 1, 'big', { size: 25e6 })]);
  const holdings = [holding('big', { size: 25e6, isWhole: false })];
  expect(plan(state).fetch).toEqual(['big abridged']);
  expect(plan(state, { holdings }).fetch).toEqual([]);
  expect(plan(state, { holdings, wholeFolders: ['inbox'] }).fetch).toEqual(['big']);
  expect(plan(state, { holdings, wholeFolders: ['inbox'], budgetBytes: 1e6 })).toEqual({ fetch: [], evict: [] });
});

test('an annotated message is fetched again, and one that has gone is dropped, though not during a resync', () => {
  const state = stateOf([rowOf('inbox', 1, 'annotated', { size: 1050 })]);
  const holdings = [holding('annotated'), holding('gone', { openedAt: now })];
  expect(plan(state, { holdings })).toEqual({ fetch: ['annotated'], evict: ['gone'] });
  expect(plan({ ...state, listings: new Map() }, { holdings })).toEqual({ fetch: [], evict: [] });
});

test('a stored body of the same size is current only with the same print, and another message under its key goes at once', () => {
  const row = { epoch: 'new', fileId: 'file.bytes', print: 'now' };
  const state = stateOf(['same', 'changed', 'released', 'twin'].map((key, at) => rowOf('inbox', at + 1, key, row)));
  const holdings = [
    holding('same', { epoch: 'old', fileId: 'restored.bytes', print: 'now' }),
    holding('changed', { epoch: 'old', fileId: 'file.earlier', print: 'before' }),
    holding('released'),
    holding('twin', { epoch: 'old', fileId: 'other.other', print: 'other' }),
  ];
  const { fetch, evict } = plan(state, { holdings });
  expect([fetch.sort(), evict]).toEqual([['changed', 'released', 'twin'], ['twin']]);
});

test('a few changes amend a plan: new mail pushes out the least wanted, and deleted mail goes', () => {
  const settings = { budgetBytes: 30_000, wholeFolders: [] };
  const rows = Array.from({ length: 10 }, (_, at) => rowOf('inbox', at + 1, `old${at}`, { date: at }));
  let last = planKeeping({ state: stateOf(rows, ['trash']), holdings: [], opened: [], now, settings });
  const amend = (changes) => {
    const state = applyChanges(last.state, { folders: [], stale: [], vacated: [], rows: [], ...changes });
    last = amendPlan(last, { state, opened: [], now, settings });
    return last && [last.fetch.map(({ row }) => row.key), last.evict, last.left];
  };
  expect(amend({ rows: [{ ...rows[0], sequences: ['flagged'] }] })).toEqual([[], [], 0]);
  expect(amend({ rows: [rowOf('inbox', 11, 'new')] })).toEqual([['new'], ['old1'], 0]);
  const vacated = [5, 6].map((number) => ({ folder: 'inbox', number }));
  expect(amend({ vacated, rows: [rowOf('trash', 1, 'old4')] })).toEqual([[], ['old5'], 3000]);
  expect(amend({ stale: ['inbox'] })).toBeUndefined();
});
