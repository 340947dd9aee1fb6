import { useEffectEvent, useLayoutEffect, useRef } from 'react';
import { appearance } from '../../platform/appearance/appearance.ts';
import { offeredActions } from './actions.ts';

/** How long the first key of two waits for the second. */
const PAIR_MS = 1500;
const FIELD = 'input, textarea, select, [contenteditable]';
const POPUP = '[role*=dialog], [role=menu]';
const EDITING_KEY = /^(?!Ctrl\+)|^Ctrl\+[acvxyz]$/;

/** Runs the offered actions by their keys. A view that handles a key itself prevents the event's default. */
export function useActionKeys(isEnabled: boolean): void {
  const first = useRef({ key: '', at: 0 });
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const { target, timeStamp } = event;
    if (!isEnabled || event.defaultPrevented || event.isComposing || !(target instanceof Element)) return;
    // Some keyboards type # or ? with AltGr, which Windows reports as Ctrl and Alt.
    const isTyped = event.getModifierState('AltGraph');
    if (!event.key || /^(?:Shift|Control|Alt|AltGraph|Meta)$/.test(event.key) || (event.altKey && !isTyped)) return;
    const name = event.key === ' ' ? `${event.shiftKey ? 'Shift+' : ''}Space` : event.key;
    const key = (event.ctrlKey || event.metaKey) && !isTyped ? `Ctrl+${name}` : name;
    if (target.closest(POPUP) || (target.closest(FIELD) && EDITING_KEY.test(key))) return;
    if (event.key === ' ' && target.closest('button, summary')) return;
    if (key.length === 1 && !appearance.get().hasLetterKeys) return;

    const typed = first.current.key && timeStamp - first.current.at < PAIR_MS ? `${first.current.key} ${key}` : key;
    const actions = offeredActions();
    const action = actions.find(({ keys }) => keys?.includes(typed));
    const isFirst = actions.some(({ keys }) => keys?.some((pair) => pair.startsWith(`${typed} `)));
    first.current = { key: !action && isFirst ? typed : '', at: timeStamp };
    if (action || isFirst) event.preventDefault();
    // A key that is held down must not file one message after another.
    if (!event.repeat || action?.repeats) action?.run();
  });
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent) => onKey(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}
