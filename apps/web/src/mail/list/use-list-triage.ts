import type { Layout, Row } from '@mailhouse/core/sync/feed';
import { type DragEvent, type MouseEvent, useLayoutEffect } from 'react';
import type { Route } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';
import { endDrag, startDrag } from '../triage/dragging.ts';
import { openItem, selection, targetsOf } from '../triage/selection.ts';
import { Triage } from '../triage/triage.ts';
import type { ListItems } from './list-items.ts';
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

const indexAt = (target: EventTarget) =>
  target instanceof Element ? Number(target.closest('[role=option]')?.getAttribute('aria-posinset') ?? 0) - 1 : -1;

/** The handlers by which a listbox is worked with keys, mouse and fingers, however its rows are drawn. */
export function useListTriage({ layout, route, items, openIndex, open, reveal }: Options) {
  const mail = useMail();
  const selecting = useSelecting(items, openIndex);
  const onKeyDown = useListKeys({ layout, items, openIndex, open, reveal, selecting, isEnabled: !route.compose });

  useLayoutEffect(() => {
    const item = items.at(openIndex);
    const next = (items.at(openIndex + 1) ?? items.at(openIndex - 1))?.row;
    openItem.set(item && { rows: item.rows, advance: next && (() => open(next)) });
    return () => openItem.set(undefined);
  }, [items, openIndex, open]);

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
      // A finger starts to select by a long press, so that a tap anywhere opens.
      const toggles = ctrlKey || metaKey || (isTouch ? selection.get().size > 0 : isOnTick);
      if (!isSpent && !shiftKey && !toggles) return selecting.none();
      event.stopPropagation();
      if (isSpent) return;
      if (shiftKey) selecting.extendTo(indexAt(target));
      else selecting.toggle(indexAt(target));
    },
    onContextMenu: (event: MouseEvent) => last.current.isTouch && event.preventDefault(),
    onDragStart(event: DragEvent) {
      const triage = last.current.isTouch ? undefined : triageAt(indexAt(event.target));
      if (triage) startDrag(event, triage);
      else event.preventDefault();
    },
    onDragEnd: endDrag,
  };
}
