import { type RefObject, useLayoutEffect, useRef } from 'react';
import { Observable, useObserved } from '../../platform/state/observable.ts';

/** Something the user can do now, by a key or from the command bar. */
export interface Action {
  id: string;
  title: string;
  /** Other words that find it in the command bar, such as those of the view that is off. */
  also?: string;
  /** Each is one way to ask for it: a `KeyboardEvent.key` or `Space`, perhaps after `Ctrl+`, or two such in a row. */
  keys?: readonly string[];
  /** Whether holding its key down runs it again and again. */
  repeats?: boolean;
  run(): void;
}

const offers = new Set<RefObject<readonly Action[]>>();

/** Counts the changes to what is offered, for the views that list it. */
const changes = new Observable(0);

const titlesOf = (actions: readonly Action[]) => actions.map(({ title }) => title).join('\n');

/** What the mounted views offer. Of two with one id, that of the view which was mounted later counts. */
export function offeredActions(): Action[] {
  return [...new Map([...offers].flatMap(({ current }) => current.map((action) => [action.id, action]))).values()];
}

/** Runs an action, if it is still on offer. */
export function runAction(id: string): void {
  offeredActions()
    .find((action) => action.id === id)
    ?.run();
}

/** Offers actions for as long as the view is mounted. They need no memo: `run` is always that of the latest render. */
export function useActions(actions: readonly Action[]): void {
  const latest = useRef<readonly Action[]>([]);
  // A plain effect may run after the view is drawn, and a key pressed in between would find the actions of the view before.
  useLayoutEffect(() => {
    const before = latest.current;
    latest.current = actions;
    offers.add(latest);
    if (changes.isObserved && titlesOf(before) !== titlesOf(actions)) changes.set(changes.get() + 1);
  });
  useLayoutEffect(
    () => () => {
      offers.delete(latest);
      changes.set(changes.get() + 1);
    },
    [],
  );
}

export function useOfferedActions(): readonly Action[] {
  useObserved(changes);
  return offeredActions().map((action) => ({ ...action, run: () => runAction(action.id) }));
}
