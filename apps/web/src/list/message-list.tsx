import type { Layout } from '@mailhouse/core/sync/feed';
import { isUnseen, type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, useCallback, useEffect, useLayoutEffect, useRef } from 'react';
import { navigate, type Route } from '../navigation/route.ts';
import { useMail } from '../replica/mail-context.ts';
import { useObserved } from '../replica/observable.ts';
import styles from './message-list.module.css';
import { MessageRow, ROW_HEIGHT } from './message-row.tsx';
import { useListKeys } from './use-list-keys.ts';

/** Rows are asked for in steps of this many, with one step to spare on each side. */
export const PAGE = 30;

interface Props {
  layout: Layout;
  folder: string;
  listing: Listing;
  route: Route;
}

const rowHeight = () => ROW_HEIGHT;

export function MessageList({ layout, folder, listing, route }: Props) {
  const mail = useMail();
  const { numbers, rows } = listing;
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: numbers.length,
    getScrollElement: () => scroller.current,
    estimateSize: rowHeight,
    overscan: 6,
  });
  const items = virtualizer.getVirtualItems();

  const offset = Math.max(0, Math.floor((items[0]?.index ?? 0) / PAGE) - 1) * PAGE;
  const count = (Math.ceil(((items.at(-1)?.index ?? 0) + 1) / PAGE) + 1) * PAGE - offset;
  useEffect(() => mail.replica.show({ folder, offset, count }), [mail, folder, offset, count]);

  // When mail arrives or leaves above the rows in view, they stay where they are.
  const before = useRef(numbers);
  useLayoutEffect(() => {
    const element = scroller.current;
    const index = Math.floor((element?.scrollTop ?? 0) / ROW_HEIGHT);
    const now = positionOf(listing, before.current[index] ?? 0);
    if (element && index > 0 && now >= 0 && now !== index) element.scrollTop += (now - index) * ROW_HEIGHT;
    before.current = listing.numbers;
  }, [listing]);

  const openRow = [...rows.values()].find((row) => row.key === route.message);
  // A message reached by its address may lie beyond the rows that are here.
  const last = useObserved(mail.lastOpened);
  const opened = last?.key === route.message ? last : route.message ? mail.opened(route.message)?.row : undefined;
  const openNumber = openRow?.number ?? (opened?.folder === folder && !rows.has(opened.number) ? opened.number : 0);
  const openIndex = positionOf(listing, openNumber);
  const openKey = openIndex >= 0 ? route.message : undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: only opening a message scrolls to it, not its moving
  useEffect(() => {
    if (openKey) virtualizer.scrollToIndex(openIndex);
  }, [openKey]);

  const isReading = route.message !== undefined && !route.compose;
  const open = useCallback(
    (message: string) => navigate({ folder: route.folder, message }, { replace: isReading }),
    [route.folder, isReading],
  );
  const onKeyDown: (event: KeyboardEvent) => void = useListKeys({
    listing,
    openIndex,
    open,
    reveal: (index) => virtualizer.scrollToIndex(index),
    isEnabled: !route.compose,
  });

  return (
    <div
      ref={scroller}
      className={styles.list}
      role="listbox"
      aria-label="Messages"
      aria-activedescendant={
        openRow && items.some(({ index }) => index === openIndex) ? `row-${openRow.key}` : undefined
      }
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div className={styles.rows} style={{ height: virtualizer.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const number = numbers[index] ?? 0;
          const row = rows.get(number);
          if (!row) return <div key={number} className={styles.absent} style={{ top: start, height: ROW_HEIGHT }} />;
          return (
            <MessageRow
              key={number}
              row={row}
              top={start}
              position={index + 1}
              total={numbers.length}
              digits={String(numbers[0]).length}
              isUnseen={isUnseen(layout, row)}
              isOpen={row === openRow}
              open={open}
            />
          );
        })}
      </div>
    </div>
  );
}
