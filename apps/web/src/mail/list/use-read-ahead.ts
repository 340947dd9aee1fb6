import { useEffect, useEffectEvent } from 'react';
import { useMail } from '../../replica/mail-context.ts';
import type { ListItems } from './list-items.ts';

/** The open message is drawn first. */
const PAUSE_MS = 60;

/** Gets the neighbours of the open message ready, so that a step to one takes a single frame. */
export function useReadAhead(items: ListItems, openIndex: number): void {
  const mail = useMail();
  const read = useEffectEvent(() => {
    for (const item of [items.at(openIndex + 1), items.at(openIndex - 1)]) if (item) void mail.readAhead(item.row);
  });
  const openKey = items.at(openIndex)?.row.key;
  useEffect(() => {
    if (openKey === undefined) return;
    const timer = setTimeout(read, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [openKey]);
}
