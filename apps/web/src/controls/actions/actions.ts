import { useLayoutEffect, useRef } from 'react';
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

const offers = new Map<object, readonly Action[]>();

/** What the mounted views offer. Of two with one id, the later offer counts. */
export const offeredActions = new Observable<readonly Action[]>([]);

function publish(): void {
  offeredActions.set([...new Map([...offers.values()].flat().map((action) => [action.id, action])).values()]);
}

/** Offers actions for as long as the view is mounted. They need no memo: `run` is always that of the latest render. */
export function useActions(actions: readonly Action[]): void {
  const latest = useRef(actions);
  useLayoutEffect(() => {
    latest.current = actions;
  });

  const described = JSON.stringify(actions);
  // A plain effect may run after the view is drawn, and a key pressed in between would find the actions of the view before.
  useLayoutEffect(() => {
    const descriptions: Omit<Action, 'run'>[] = JSON.parse(described);
    const run = (id: string) => latest.current.find((action) => action.id === id)?.run();
    offers.set(
      latest,
      descriptions.map((description) => ({ ...description, run: () => run(description.id) })),
    );
    publish();
    return () => {
      offers.delete(latest);
      publish();
    };
  }, [described]);
}

export function useOfferedActions(): readonly Action[] {
  return useObserved(offeredActions);
}
