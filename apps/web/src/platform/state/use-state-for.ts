import { useCallback, useMemo, useState } from 'react';

/** State that is forgotten whenever `subject` changes, also if it changes back: what a `key` does, without a new mount. */
export function useStateFor<T>(subject: unknown): [T | undefined, (value: T) => void] {
  const visit = useMemo(() => ({ subject }), [subject]);
  const [held, setHeld] = useState<{ visit: object; value: T }>();
  const set = useCallback((value: T) => setHeld({ visit, value }), [visit]);
  return [held?.visit === visit ? held.value : undefined, set];
}
