import { api } from '../server/api.ts';
import { Observable } from './observable.ts';

export type Preferences = Awaited<ReturnType<typeof api.preferences.get.query>>;
export type Identity = Preferences['identities'][number];

/** The account's settings as they were last read. */
export class KnownPreferences extends Observable<Preferences | undefined> {
  constructor() {
    super(undefined);
  }

  async load(): Promise<void> {
    this.set(await api.preferences.get.query());
  }
}
