import { Observable } from '../state/observable.ts';
import { readDevice, readLocal, writeLocal } from './device.ts';

/** A small record that outlives the page, on a device that keeps mail. */
export class KeptRecord<T extends { version: number }> extends Observable<T> {
  constructor(
    private readonly name: string,
    private readonly initial: T,
  ) {
    super(readLocal(name, initial));
  }

  change(change: Partial<T>): void {
    this.set({ ...this.get(), ...change });
    // After a sign-out, an answer that comes late must not bring the record back.
    const { keepsMail, account, lock } = readDevice();
    if (!keepsMail || !account || lock) return;
    // The other fields may be newer there, from another tab.
    writeLocal(this.name, { ...readLocal(this.name, this.initial), ...change });
  }
}
