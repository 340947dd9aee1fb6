import type { Row } from '@mailhouse/core/sync/feed';
import { type KeyboardEvent, useEffect, useRef } from 'react';
import { useActions } from '../actions/actions.ts';
import type { ListItems } from './list-items.ts';
import type { Selecting } from './use-selecting.ts';

interface Options {
  items: ListItems;
  /** -1 when no message of this list is open. */
  openIndex: number;
  open(row: Row): void;
  reveal(index: number): void;
  selecting: Selecting;
  isEnabled: boolean;
}

/** Offers the actions that move and select. Returns the handler for the keys that need the list to have the focus. */
export function useListKeys({ items, openIndex, open, reveal, selecting, isEnabled }: Options) {
  // Once a message is deleted or closed, the keys go on from where it was.
  const lastIndex = useRef(0);
  useEffect(() => {
    if (openIndex >= 0) lastIndex.current = openIndex;
  }, [openIndex]);

  const awaited = useRef<{ index: number; selects: boolean }>(undefined);
  const goTo = (wanted: number, selects = false) => {
    const index = Math.max(0, Math.min(items.length - 1, wanted));
    const row = items.at(index)?.row;
    awaited.current = row ? undefined : { index, selects };
    reveal(index);
    if (row && selects) selecting.extendTo(index);
    else if (row) open(row);
  };
  const step = (by: number, selects = false) => {
    const from = (selects ? selecting.edge() : undefined) ?? openIndex;
    goTo(from >= 0 ? from + by : lastIndex.current + Math.min(by, 0), selects);
  };
  useEffect(() => {
    if (awaited.current && items.at(awaited.current.index)) goTo(awaited.current.index, awaited.current.selects);
  });

  const toggle = () => {
    const index = openIndex >= 0 ? openIndex : (selecting.edge() ?? Math.min(lastIndex.current, items.length - 1));
    reveal(index);
    selecting.toggle(index);
  };
  const actions = [
    { id: 'next', title: 'Next message', keys: ['j'], repeats: true, run: () => step(1) },
    { id: 'previous', title: 'Previous message', keys: ['k'], repeats: true, run: () => step(-1) },
    { id: 'select', title: 'Select, or unselect', keys: ['x'], run: toggle },
    { id: 'select-down', title: 'Select downwards', keys: ['J'], repeats: true, run: () => step(1, true) },
    { id: 'select-up', title: 'Select upwards', keys: ['K'], repeats: true, run: () => step(-1, true) },
  ];
  useActions([
    ...(isEnabled ? actions : []),
    { id: 'select-all', title: 'Select all', keys: isEnabled ? ['* a'] : [], run: selecting.all },
  ]);

  return (event: KeyboardEvent) => {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    const moves: Record<string, () => void> = {
      ArrowDown: () => step(1, shiftKey),
      ArrowUp: () => step(-1, shiftKey),
      Enter: () => step(0),
      Home: () => goTo(0, shiftKey),
      End: () => goTo(items.length - 1, shiftKey),
      ' ': toggle,
      'Ctrl+a': selecting.all,
    };
    const move = moves[ctrlKey || metaKey ? `Ctrl+${key}` : key];
    if (!move) return;
    event.preventDefault();
    move();
  };
}
