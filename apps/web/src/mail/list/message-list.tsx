import type { Layout, Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { useCallback, useEffect, useLayoutEffect, useRef } from 'react';
import { navigate, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useScanHeight } from '../scan-lines/use-scan-height.ts';
import type { ListItems } from './list-items.ts';
import styles from './message-list.module.css';
import { MessageRow, useRowHeight } from './message-row.tsx';
import { shownList } from './shown-list.ts';
import { useListTriage } from './use-list-triage.ts';
import { useReadAhead } from './use-read-ahead.ts';
import { useRowWindow } from './use-row-window.ts';

/** Rows are asked for in steps of this many, with one step to spare on each side. */
export const PAGE = 30;

interface Props {
  layout: Layout;
  items: ListItems;
  route: Route;
}

export function MessageList({ layout, items, route }: Props) {
  const mail = useMail();
  const scroller = useRef<HTMLDivElement>(null);
  const formHeight = useScanHeight();
  // A scan line would not tell a result's folder, nor show what matched.
  const scanHeight = items.folder === undefined ? undefined : formHeight;
  const rowHeight = useRowHeight(items);
  const height = scanHeight ?? rowHeight;
  const { first, end, reveal } = useRowWindow(scroller, items.length, height);
  const drawn = Array.from({ length: end - first }, (_, at) => first + at);

  const offset = Math.max(0, Math.floor(first / PAGE) - 1) * PAGE;
  const count = (Math.ceil(end / PAGE) + 1) * PAGE - offset;
  useEffect(() => items.show(offset, count), [items, offset, count]);
  useLayoutEffect(() => {
    shownList.set(items);
    return () => shownList.set(undefined);
  }, [items]);

  // When mail arrives or leaves above the rows in view, they stay where they are.
  const before = useRef(items);
  useLayoutEffect(() => {
    const element = scroller.current;
    const index = Math.floor((element?.scrollTop ?? 0) / height);
    const place = before.current.placeAt(index);
    const now = place ? items.indexOf(place) : -1;
    if (element && index > 0 && now >= 0 && now !== index) element.scrollTop += (now - index) * height;
    before.current = items;
  }, [items, height]);

  const listed = route.message ? items.find(route.message) : undefined;
  // A message reached by its address may lie beyond the rows that are here.
  const last = useObserved(mail.lastOpened);
  const opened = last?.key === route.message ? last : route.message ? mail.opened(route.message)?.row : undefined;
  const farIndex = opened ? items.indexOf(opened) : -1;
  const openIndex = listed ? items.indexOf(listed) : items.at(farIndex) ? -1 : farIndex;
  const openRow = items.at(openIndex)?.row;
  const openKey = openIndex >= 0 ? route.message : undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: only opening a message scrolls to it, not its moving
  useEffect(() => {
    if (openKey) reveal(openIndex);
  }, [openKey]);

  useReadAhead(items, openIndex);

  const isReading = route.message !== undefined && !route.compose;
  const open = useCallback(
    ({ key, folder }: Row) =>
      navigate(
        { folder: route.folder, message: key, in: folder === items.folder ? undefined : folder },
        { replace: isReading },
      ),
    [route.folder, items.folder, isReading],
  );
  const handlers = useListTriage({ layout, route, items, openIndex, open, reveal });

  return (
    <div
      ref={scroller}
      className={styles.list}
      role="listbox"
      aria-label="Messages"
      aria-activedescendant={openRow && drawn.includes(openIndex) ? `row-${openRow.key}` : undefined}
      tabIndex={0}
      aria-multiselectable
      {...handlers}
    >
      <div className={styles.rows} style={{ height: items.length * height }}>
        {drawn.map((index) => {
          const start = index * height;
          const item = items.at(index);
          if (!item) return <div key={index} className={styles.absent} style={{ top: start, height }} />;
          const { row, rows } = item;
          return (
            <MessageRow
              key={`${row.folder}/${row.number}`}
              row={row}
              top={start}
              height={height}
              isScanned={scanHeight !== undefined}
              position={index + 1}
              total={items.length}
              digits={items.digits}
              count={item.count}
              excerpt={item.excerpt}
              showsFolder={items.folder === undefined}
              isUnseen={rows.some((each) => isUnseen(layout, each))}
              sequences={[...new Set(rows.flatMap((each) => each.sequences))].join(' ')}
              isOpen={index === openIndex}
              open={open}
            />
          );
        })}
      </div>
    </div>
  );
}
