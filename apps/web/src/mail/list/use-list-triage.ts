import type { Layout, Row } from '@mailhouse/core/sync/feed';
import { type DragEvent, type MouseEvent, useLayoutEffect } from 'react';
import { claimMenu } from '../../controls/menu-place.ts';
import { mhView } from '../../platform/appearance/view.ts';
import type { Route } from '../../platform/routes/route.ts';
import { type Item, isSameItem, type ListItems } from '../../replica/lists/list-items.ts';
import { useMail } from '../../replica/mail-context.ts';
import { endDrag, startDrag } from '../triage/dragging.ts';
import { openItem, selection, targetsOf } from '../triage/selection.ts';
import { rowMenu, Triage } from '../triage/triage.ts';
import { indexAt } from './message-row.tsx';
import { useListKeys } from './use-list-keys.ts';
import { useRowTouches } from './use-row-touches.ts';
import { useSelecting } from './use-selecting.ts';

interface Options {
  layout: Layout;
  route: Route;
  items: ListItems;
  /** -1 when no message of this list is open. */
  openIndex: number;
  open(row: Row): void;
  reveal(index: number): void;
}

/** The handlers by which a listbox is worked with keys, mouse and fingers, however its rows are drawn. */
export function useListTriage({ layout, route, items, openIndex, open, reveal }: Options) {
  const mail = useMail();
  const selecting = useSelecting(items, openIndex);
  const onKeyDown = useListKeys({ layout, items, openIndex, open, reveal, selecting, isEnabled: !route.compose });

  useLayoutEffect(() => {
    let item: Item | undefined;
    const advance = () => {
      const next = (items.at(openIndex + 1) ?? items.at(openIndex - 1))?.row;
      if (next) open(next);
    };
    const follow = () => {
      const now = items.at(openIndex);
      if (isSameItem(item, now)) return;
      item = now;
      openItem.set(
        now && { rows: now.rows, advance: items.at(openIndex + 1) || items.at(openIndex - 1) ? advance : undefined },
      );
    };
    follow();
    const stop = mail.replica.snapshot.subscribe(follow);
    return () => {
      stop();
      openItem.set(undefined);
    };
  }, [mail, items, openIndex, open]);

  /** A selected row stands for the whole selection. */
  const triageAt = (index: number) => {
    const item = items.at(index);
    if (!item) return undefined;
    const targets = selection.get().has(item.row.key) ? [...selection.get().values()] : targetsOf(mail, item.rows);
    return new Triage({ mail }, targets);
  };
  const { handlers, last } = useRowTouches((element) => {
    const index = indexAt(element);
    const triage = triageAt(index);
    return (
      triage && {
        held: () => selecting.toggle(index),
        swiped: (side) => (side === 'right' ? triage.archive() : triage.delete()),
      }
    );
  });

  return {
    ...handlers,
    onKeyDown,
    onClickCapture(event: MouseEvent) {
      const { target, shiftKey, ctrlKey, metaKey } = event;
      const { isTouch, isSpent } = last.current;
      last.current.isSpent = false;
      const isOnTick = target instanceof Element && target.closest('[data-tick]') !== null;
      // A number is too small for a finger, which starts to select by a long press, or on the initials.
      const toggles =
        ctrlKey || metaKey || (isTouch && selection.get().size > 0) || (isOnTick && !(isTouch && mhView.get()));
      if (!isSpent && !shiftKey && !toggles) return selecting.none();
      event.stopPropagation();
      if (isSpent) return;
      if (shiftKey) selecting.extendTo(indexAt(target));
      else selecting.toggle(indexAt(target));
    },
    onContextMenu(event: MouseEvent) {
      // The menu key goes to the list itself, and a long press selects.
      const isKey = event.target === event.currentTarget && event.button !== 2;
      if (!isKey && last.current.isTouch) return event.preventDefault();
      const index = isKey ? (selecting.edge() ?? Math.max(0, openIndex)) : indexAt(event.target);
      const [row, triage] = [items.at(index)?.row, triageAt(index)];
      const element = event.currentTarget.querySelector(`[aria-posinset="${index + 1}"]`);
      if (row && triage && element) rowMenu.set({ place: claimMenu(event, element), row, triage });
    },
    onDragStart(event: DragEvent) {
      const triage = last.current.isTouch ? undefined : triageAt(indexAt(event.target));
      if (triage) startDrag(event, triage);
      else event.preventDefault();
    },
    onDragEnd: endDrag,
  };
}
