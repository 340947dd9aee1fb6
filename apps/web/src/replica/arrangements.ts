import type { ListOrder } from '@mailhouse/core/sorting/list-order';
import { readLocal, writeLocal } from '../platform/device/device.ts';
import { Observable } from '../platform/state/observable.ts';

interface Stored {
  version: 1;
  /** Whether messages are gathered into conversations. */
  isGrouped: boolean;
  orders: [folder: string, order: ListOrder][];
}

const NEWEST_FIRST: ListOrder = { sort: 'number', isAscending: false };

/** How this device lists the folders. */
export class Arrangements extends Observable<Stored> {
  constructor(private readonly storageName: string) {
    super(readLocal<Stored>(storageName, { version: 1, isGrouped: true, orders: [] }));
  }

  orderOf(folder: string): ListOrder {
    return this.get().orders.find(([name]) => name === folder)?.[1] ?? NEWEST_FIRST;
  }

  setOrder(folder: string, order: ListOrder): void {
    this.#change({ orders: [...this.get().orders.filter(([name]) => name !== folder), [folder, order]] });
  }

  setGrouped(isGrouped: boolean): void {
    this.#change({ isGrouped });
  }

  #change(change: Partial<Stored>): void {
    this.set({ ...this.get(), ...change });
    writeLocal(this.storageName, this.get());
  }
}
