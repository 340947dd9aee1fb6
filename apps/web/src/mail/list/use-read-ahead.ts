import { type PointerEvent, useEffect, useEffectEvent, useRef } from 'react';
import type { ListItems } from '../../replica/lists/list-items.ts';
import { useMail } from '../../replica/mail-context.ts';
import { indexAt } from './message-row.tsx';

/** The open message is drawn first. */
const PAUSE_MS = 60;
/** A row that the pointer only crosses is not read. */
const REST_MS = 30;

/**
 * Gets ready the messages that may be opened next, so that each takes a single frame: the open one's neighbours, and
 * the one under the pointer. Returns the handlers for the list.
 */
export function useReadAhead(items: ListItems, openIndex: number) {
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

  const resting = useRef<ReturnType<typeof setTimeout>>(undefined);
  return {
    onPointerOver({ target }: PointerEvent) {
      clearTimeout(resting.current);
      resting.current = setTimeout(read, REST_MS, indexAt(target));
    },
    onPointerDownCapture: ({ target }: PointerEvent) => read(indexAt(target)),
  };
}
