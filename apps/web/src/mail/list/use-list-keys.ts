import type { Layout, Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { type KeyboardEvent, useEffect, useLayoutEffect, useRef } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { say } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import type { ListItems } from '../../replica/lists/list-items.ts';
import type { Selecting } from './use-selecting.ts';

interface Options {
  layout: Layout;
  items: ListItems;
  /** -1 when no message of this list is open. */
  openIndex: number;
  open(row: Row): void;
  reveal(index: number): void;
  selecting: Selecting;
  isEnabled: boolean;
}

type Aim = 'open' | 'extendTo' | 'toggle';

const aimOf = (selects: boolean): Aim => (selects ? 'extendTo' : 'open');

/** Offers the actions that move and select. Returns the handler for the keys that need the list to have the focus. */
export function useListKeys({ layout, items, openIndex, open, reveal, selecting, isEnabled }: Options) {
  // Once a message is deleted or closed, the keys go on from where it was.
  const lastIndex = useRef(0);
  useLayoutEffect(() => {
    if (openIndex >= 0) lastIndex.current = openIndex;
  }, [openIndex]);

  // A key may lead to a row that has yet to be fetched.
  const awaited = useRef<{ index: number; aim: Aim }>(undefined);
  const goTo = (wanted: number, aim: Aim) => {
    const index = Math.max(0, Math.min(items.length - 1, wanted));
    const row = items.at(index)?.row;
    awaited.current = row ? undefined : { index, aim };
    reveal(index);
    if (!row) return;
    if (aim === 'open') open(row);
    else selecting[aim](index);
  };
  const step = (by: number, selects = false) => {
    const from = (selects ? selecting.edge() : undefined) ?? openIndex;
    goTo(from >= 0 ? from + by : lastIndex.current + Math.min(by, 0), aimOf(selects));
  };
  useEffect(() => {
    if (awaited.current && items.at(awaited.current.index)) goTo(awaited.current.index, awaited.current.aim);
  });

  const unread = say('unread', 'unseen');
  const toggle = () => goTo(openIndex >= 0 ? openIndex : (selecting.edge() ?? lastIndex.current), 'toggle');
  const nextUnseen = () => {
    let isWhole = true;
    for (let ahead = 1; ahead <= items.length; ahead++) {
      const index = (openIndex + ahead) % items.length;
      const rows = items.at(index)?.rows;
      isWhole &&= rows !== undefined;
      if (rows?.some((row) => isUnseen(layout, row))) return goTo(index, 'open');
    }
    notify({
      text: isWhole
        ? `Nothing here is ${unread}.`
        : `Nothing near here is ${unread}. Search is:${unread} for older mail.`,
    });
  };
  const actions = [
    { id: 'next', title: 'Next message', keys: ['j'], repeats: true, run: () => step(1) },
    { id: 'previous', title: 'Previous message', keys: ['k'], repeats: true, run: () => step(-1) },
    { id: 'next-unseen', title: `Next ${unread} message`, also: 'unread unseen', keys: ['n'], run: nextUnseen },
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
    const moves: Record<string, (() => void) | undefined> = {
      ArrowDown: () => step(1, shiftKey),
      ArrowUp: () => step(-1, shiftKey),
      Enter: () => step(0),
      Home: () => goTo(0, aimOf(shiftKey)),
      End: () => goTo(items.length - 1, aimOf(shiftKey)),
      // Otherwise it pages through the open message.
      ' ': openIndex < 0 || selecting.edge() !== undefined ? toggle : undefined,
      'Ctrl+a': selecting.all,
    };
    const move = moves[ctrlKey || metaKey ? `Ctrl+${key}` : key];
    if (!move) return;
    event.preventDefault();
    move();
  };
}
