import type { Api } from '../platform/api/api.ts';
import { Observable } from '../platform/state/observable.ts';
import type { StoredMail } from './stored/stored-mail.ts';

export type Preferences = Awaited<ReturnType<Api['preferences']['get']['query']>>;
export type Identity = Preferences['identities'][number];

/** The account's settings as they were last read. */
export class KnownPreferences extends Observable<Preferences | undefined> {
  constructor(private readonly stored: StoredMail) {
    super(undefined);
  }

  /** If the server fails, so does this, but what the device last knew is there to write a draft with. */
  async load(): Promise<void> {
    try {
      this.set(await this.stored.source.api.preferences.get.query());
      this.stored.refreshKit().catch(() => {});
    } catch (error) {
      this.set(this.get() ?? (await this.stored.recall<Preferences>('preferences')));
      throw error;
    }
  }
}
