import type { ListOrder } from '@mailhouse/core/sorting/list-order';
import { mhView } from '../platform/appearance/view.ts';
import { readLocal, writeLocal } from '../platform/device/device.ts';
import { Observable } from '../platform/state/observable.ts';

interface Stored {
  version: 1;
  /** Whether messages are gathered into conversations. */
  isGrouped: boolean;
  orders: [folder: string, order: ListOrder][];
}

/** How this device lists the folders. */
export class Arrangements extends Observable<Stored> {
  constructor(private readonly storageName: string) {
    super(readLocal<Stored>(storageName, { version: 1, isGrouped: true, orders: [] }));
  }

  /** Until one is chosen it depends on the view. */
  orderOf(folder: string): ListOrder {
    return (
      this.get().orders.find(([name]) => name === folder)?.[1] ?? {
        sort: mhView.get() ? 'number' : 'received',
        isAscending: false,
      }
    );
  }

  setOrder(folder: string, order: ListOrder): void {
    this.#change({ orders: [...this.get().orders.filter(([name]) => name !== folder), [folder, order]] });
  }

  setOrders(orders: ReadonlyMap<string, ListOrder>): void {
    this.#change({ orders: [...orders] });
  }

  setGrouped(isGrouped: boolean): void {
    this.#change({ isGrouped });
  }

  #change(change: Partial<Stored>): void {
    this.set({ ...this.get(), ...change });
    writeLocal(this.storageName, this.get());
  }
}
