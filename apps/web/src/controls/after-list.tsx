import { type ReactNode, Suspense, useEffect } from 'react';
import { Observable, useObserved } from '../platform/state/observable.ts';
import { FaultBoundary } from './fault-boundary.tsx';

const isPast = new Observable(false);

/** Whether the first list has been drawn. Code that the list does not need is fetched only then. */
export const useIsAfterList = () => useObserved(isPast);

export function useListDrawn(isDrawn: boolean): void {
  useEffect(() => {
    if (!isDrawn) return;
    const pass = () => setTimeout(() => isPast.set(true));
    // A timer alone may come before the frame, but a hidden tab has no frames.
    if (document.hidden) pass();
    else requestAnimationFrame(pass);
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
