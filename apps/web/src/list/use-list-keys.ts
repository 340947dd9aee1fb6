import type { Row } from '@mailhouse/core/sync/feed';
import { type KeyboardEvent, useEffect, useEffectEvent, useRef } from 'react';
import type { ListItems } from './list-items.ts';

interface Options {
  items: ListItems;
  /** -1 when no message of this list is open. */
  openIndex: number;
  open(row: Row): void;
  reveal(index: number): void;
  isEnabled: boolean;
}

/** j and k work anywhere outside a field. Returns the handler for the list's own keys. */
export function useListKeys({ items, openIndex, open, reveal, isEnabled }: Options) {
  // Once a message is deleted or closed, the keys go on from where it was.
  const lastIndex = useRef(0);
  useEffect(() => {
    if (openIndex >= 0) lastIndex.current = openIndex;
  }, [openIndex]);

  const awaited = useRef<number | undefined>(undefined);
  const goTo = (wanted: number) => {
    const index = Math.max(0, Math.min(items.length - 1, wanted));
    const row = items.at(index)?.row;
    awaited.current = row ? undefined : index;
    reveal(index);
    if (row) open(row);
  };
  const step = (by: number) => goTo(openIndex >= 0 ? openIndex + by : lastIndex.current + Math.min(by, 0));
  useEffect(() => {
    if (awaited.current !== undefined && items.at(awaited.current)) goTo(awaited.current);
  });

  const onAnyKey = useEffectEvent((event: globalThis.KeyboardEvent) => {
    const by = event.key === 'j' ? 1 : event.key === 'k' ? -1 : 0;
    const isTyping =
      event.target instanceof Element && event.target.closest('input, textarea, [role*=dialog], [role=menu]');
    if (by !== 0 && isEnabled && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) step(by);
  });
  useEffect(() => {
    const listener = (event: globalThis.KeyboardEvent) => onAnyKey(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);

  return (event: KeyboardEvent) => {
    const moves: Record<string, () => void> = {
      ArrowDown: () => step(1),
      ArrowUp: () => step(-1),
      Enter: () => step(0),
      Home: () => goTo(0),
      End: () => goTo(items.length - 1),
    };
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    move();
  };
}
