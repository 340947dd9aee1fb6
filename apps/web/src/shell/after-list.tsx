import { type ReactNode, Suspense, useEffect } from 'react';
import { Observable, useObserved } from '../replica/observable.ts';
import { FaultBoundary } from './fault-boundary.tsx';

const isPast = new Observable(false);

/** Whether the first list has been drawn. Code that the list does not need is fetched only then. */
export const useIsAfterList = () => useObserved(isPast);

export function useListDrawn(isDrawn: boolean): void {
  useEffect(() => {
    // A timer alone may come before the frame.
    if (isDrawn) requestAnimationFrame(() => setTimeout(() => isPast.set(true)));
  }, [isDrawn]);
}

/** For lazy parts that the list can do without. */
export function AfterList({ children, failed = null }: { children: ReactNode; failed?: ReactNode }) {
  return (
    <FaultBoundary fallback={failed}>
      <Suspense>{useIsAfterList() && children}</Suspense>
    </FaultBoundary>
  );
}
