import { useRef, useSyncExternalStore } from 'react';

/** A value that lives outside React, and redraws the views that use it. */
export class Observable<T> {
  readonly #listeners = new Set<() => void>();

  constructor(private value: T) {}

  readonly get = (): T => this.value;

  readonly subscribe = (listener: () => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  get isObserved(): boolean {
    return this.#listeners.size > 0;
  }

  set(value: T): void {
    this.value = value;
    for (const listener of this.#listeners) listener();
  }
}

export function useObserved<T>({ subscribe, get }: Observable<T>): T {
  return useSyncExternalStore(subscribe, get, get);
}

/**
 * A part of a value. The view is drawn again only when that part is no longer the same. `select` may be written in
 * place, but one that builds a new object needs `isSame`.
 */
export function useSelected<T, Part>(
  { subscribe, get }: Observable<T>,
  select: (value: T) => Part,
  isSame: (one: Part, other: Part) => boolean = Object.is,
): Part {
  const last = useRef<{ part: Part }>(undefined);
  const read = () => {
    const part = select(get());
    if (!last.current || !isSame(last.current.part, part)) last.current = { part };
    return last.current.part;
  };
  return useSyncExternalStore(subscribe, read, read);
}
