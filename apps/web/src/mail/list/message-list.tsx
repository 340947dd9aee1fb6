import type { Row } from '@mailhouse/core/sync/feed';
import { useCallback, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import { useIsCompact } from '../../platform/appearance/appearance.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { currentRoute, navigate, useRoute } from '../../platform/routes/route.ts';
import { useSelected } from '../../platform/state/observable.ts';
import { periodTitle } from '../../platform/text/dates.ts';
import { useToday } from '../../platform/text/today.ts';
import type { ListItems } from '../../replica/lists/list-items.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { useScanHeight } from '../scan-lines/use-scan-height.ts';
import { dayHeadings } from './day-headings.ts';
import { HEADING_HEIGHT, ListGeometry } from './list-geometry.ts';
import styles from './message-list.module.css';
import { MessageRow } from './message-row.tsx';
import type { RowLook } from './row-text.tsx';
import { shownList } from './shown-list.ts';
import { useListTriage } from './use-list-triage.ts';
import { useReadAhead } from './use-read-ahead.ts';
import { useRowWindow } from './use-row-window.ts';

/** Rows are asked for in steps of this many, with one step to spare on each side. */
export const PAGE = 30;

const HEIGHT = { usual: 72, compact: 48 };

function useLook({ folder, digits, times }: ListItems): RowLook {
  const [layout, isMhView, today, formHeight] = [useLayout(), useIsMhView(), useToday(), useScanHeight()];
  // Search results keep their third line, which shows the match. A scan line would tell neither that nor their folder.
  const showsFolder = folder === undefined;
  const isCompact = useIsCompact() && !showsFolder;
  const scanHeight = showsFolder ? undefined : formHeight;
  const time = times?.field ?? 'date';
  return useMemo(() => {
    const form = scanHeight ? 'scanned' : isCompact ? 'compact' : 'usual';
    const height = scanHeight ?? (isCompact ? HEIGHT.compact : HEIGHT.usual);
    return { layout, isMhView, today, showsFolder, digits, time, form, height };
  }, [layout, isMhView, today, showsFolder, digits, time, scanHeight, isCompact]);
}

/** The index of the open message's line, or -1. One that was reached by its address may lie beyond the rows at hand. */
function useOpenIndex(items: ListItems, key: Row['key'] | undefined): number {
  return useSelected(useMail().messages.last, (last) => {
    const listed = key && items.find(key);
    if (listed) return items.indexOf(listed);
    const far = key && last?.key === key ? items.indexOf(last) : -1;
    return items.at(far) ? -1 : far;
  });
}

export function MessageList({ items }: { items: ListItems }) {
  const route = useRoute();
  const look = useLook(items);
  const scroller = useRef<HTMLDivElement>(null);
  const geometry = useMemo(
    () => new ListGeometry(items.length, look.height, dayHeadings(items.times, new Date(look.today))),
    [items, look],
  );
  const { first, end, reveal } = useRowWindow(scroller, items, geometry);

  const offset = Math.max(0, Math.floor(first / PAGE) - 1) * PAGE;
  const count = (Math.ceil(end / PAGE) + 1) * PAGE - offset;
  useEffect(() => items.show(offset, count), [items, offset, count]);
  useLayoutEffect(() => {
    shownList.set(items);
    return () => shownList.set(undefined);
  }, [items]);

  const openIndex = useOpenIndex(items, route.message);
  const openRow = first <= openIndex && openIndex < end ? items.at(openIndex)?.row : undefined;
  const openKey = openIndex >= 0 ? route.message : undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: only opening a message scrolls to it, not its moving
  useLayoutEffect(() => {
    if (openKey) reveal(openIndex);
  }, [openKey]);

  const open = useCallback(
    ({ key, folder }: Row) => {
      const now = currentRoute();
      navigate(
        { folder: now.folder, message: key, in: folder === items.folder ? undefined : folder },
        { replace: now.message !== undefined && !now.compose },
      );
    },
    [items.folder],
  );
  const handlers = useListTriage({ layout: look.layout, route, items, openIndex, open, reveal });
  const readAhead = useReadAhead(items, openIndex, first, end);

  return (
    <div
      ref={scroller}
      className={styles.list}
      role="listbox"
      aria-label="Messages"
      aria-activedescendant={openRow && `row-${openRow.key}`}
      tabIndex={0}
      aria-multiselectable
      data-has-open={openRow && ''}
      {...handlers}
      {...readAhead}
    >
      <div className={styles.rows} style={{ height: geometry.height }}>
        {geometry.headings
          .filter(({ index }) => first <= index && index < end)
          .map(({ index, start, span }) => (
            // Each row tells its own date to a screen reader.
            <div
              key={`${span} ${start}`}
              className={styles.heading}
              style={{ top: geometry.startOf(index), height: HEADING_HEIGHT }}
              aria-hidden
            >
              {periodTitle(span, start)}
            </div>
          ))}
        {Array.from({ length: end - first }, (_, at) => {
          const index = first + at;
          const place = items.placeAt(index);
          return (
            <MessageRow
              key={place ? `${place.folder}/${place.number}` : index}
              {...{ items, index, look, open }}
              top={geometry.topOf(index)}
              isOpen={index === openIndex}
            />
          );
        })}
      </div>
    </div>
  );
}
