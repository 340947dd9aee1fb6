import { useCallback, useEffect, useState } from 'react';
import { sentenceOf } from '../platform/api/api.ts';

/** What `load` gives, fetched at the start and at each `reload`. It has to be the same function each time. */
export function useLoaded<T>(load: () => Promise<T>) {
  const [loaded, setLoaded] = useState<{ value?: T; problem?: string }>({});
  const reload = useCallback(
    () =>
      load().then(
        (value) => setLoaded({ value }),
        (error) => setLoaded(({ value }) => ({ value, problem: sentenceOf(error) })),
      ),
    [load],
  );
  useEffect(() => void reload(), [reload]);
  return { ...loaded, reload };
}
