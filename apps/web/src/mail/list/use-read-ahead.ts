import { type PointerEvent, useEffect, useEffectEvent, useRef } from 'react';
import { useIsAfterList } from '../../controls/after-list.tsx';
import type { ListItems } from '../../replica/lists/list-items.ts';
import { useMail } from '../../replica/mail-context.ts';
import { indexAt } from './message-row.tsx';

/** The open message is drawn first. */
const PAUSE_MS = 60;
/** A row that the pointer only crosses is not read. */
const REST_MS = 30;
/** The other rows in view wait until the list has come to rest, and go one by one, so that no key waits for them. */
const IN_VIEW = { afterMs: 150, stepMs: 10, most: 24, mostBytes: 50_000 };

/**
 * Gets ready the messages that may be opened next, so that each takes a single frame: the open one's neighbours, the
 * one under the pointer, and the small ones among the rows from `first` up to `end`. Returns the handlers for the list.
 */
export function useReadAhead(items: ListItems, openIndex: number, first: number, end: number) {
  const mail = useMail();
  const read = (index: number) => {
    const row = items.at(index)?.row;
    if (row) void mail.messages.readAhead(row);
  };
  const readNeighbours = useEffectEvent(() => {
    for (const step of [1, -1]) read(openIndex + step);
  });
  // Filing a message gives the next one a new neighbour.
  const around = openIndex < 0 ? '' : [-1, 0, 1].map((step) => items.placeAt(openIndex + step)?.number).join();
  useEffect(() => {
    if (!around) return;
    const timer = setTimeout(readNeighbours, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [around]);

  const readIfSmall = useEffectEvent((index: number) => {
    if ((items.at(index)?.row.size ?? 0) <= IN_VIEW.mostBytes) read(index);
  });
  const firstKey = items.at(first)?.row.key;
  const isAfterList = useIsAfterList();
  useEffect(() => {
    if (!isAfterList || !firstKey) return;
    const step = (index: number) => {
      readIfSmall(index);
      if (index + 1 < Math.min(end, first + IN_VIEW.most)) timer = setTimeout(step, IN_VIEW.stepMs, index + 1);
    };
    let timer = setTimeout(step, IN_VIEW.afterMs, first);
    return () => clearTimeout(timer);
  }, [isAfterList, firstKey, first, end]);

  const resting = useRef<ReturnType<typeof setTimeout>>(undefined);
  return {
    onPointerOver({ target }: PointerEvent) {
      clearTimeout(resting.current);
      resting.current = setTimeout(read, REST_MS, indexAt(target));
    },
    onPointerDownCapture: ({ target }: PointerEvent) => read(indexAt(target)),
  };
}
