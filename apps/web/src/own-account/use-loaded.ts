import { useCallback, useEffect, useState } from 'react';
import { sentenceOf } from '../server/api.ts';

/** What `load` gives, fetched at the start and at each `reload`. It has to be the same function each time. */
export function useLoaded<T>(load: () => Promise<T>) {
  const [state, setState] = useState<{ value?: T; problem?: string }>({});
  const reload = useCallback(
    () =>
      load().then(
        (value) => setState({ value }),
        (error) => setState(({ value }) => ({ value, problem: sentenceOf(error) })),
      ),
    [load],
  );
  useEffect(() => void reload(), [reload]);
  return { ...state, reload };
}
