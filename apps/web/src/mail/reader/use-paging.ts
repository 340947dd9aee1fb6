import { useRef } from 'react';
import { useActions } from '../../controls/actions/actions.ts';

/** Of a page, so that its last lines stay in view. */
const STEP = 0.85;

/** Lets Space page through the element that gets this ref, wherever the focus is. */
export function usePaging(isEnabled: boolean) {
  const ref = useRef<HTMLElement>(null);
  const page = (by: number) => () => ref.current?.scrollBy(0, by * STEP * ref.current.clientHeight);
  const actions = [
    { id: 'page-down', title: 'Page down', keys: ['Space'], repeats: true, run: page(1) },
    { id: 'page-up', title: 'Page up', keys: ['Shift+Space'], repeats: true, run: page(-1) },
  ];
  useActions(isEnabled ? actions : []);
  return ref;
}
