import { useSyncExternalStore } from 'react';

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
