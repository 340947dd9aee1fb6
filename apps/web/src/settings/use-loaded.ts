import { useCallback, useEffect, useState } from 'react';
import { sentenceOf } from '../server/api.ts';

/** What a section starts from. `load` must not change between renders. */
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
