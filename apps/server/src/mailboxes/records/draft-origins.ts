import type { Origin, StoredDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Database } from '../../platform/database/open-database.ts';
import { persistently } from '../../platform/database/unreachable.ts';

/** Nothing tells when a draft is thrown away. */
const KEPT_MS = 365 * 24 * 3600 * 1000;

/** Which message a stored draft answers, forwards or redistributes. A draft file has no place to say so. */
export class DraftOrigins {
  constructor(private readonly database: Database) {}

  async of({ id: mailboxId }: Mount, { version }: StoredDraft): Promise<Origin | undefined> {
    const found = await this.database.draftOrigin.findUnique({ where: { mailboxId_version: { mailboxId, version } } });
    return found ? JSON.parse(found.origin) : undefined;
  }

  /** Comes after a change to the draft folder, so it waits for a database that is away. */
  async set({ id: mailboxId }: Mount, { version }: StoredDraft, origin: Origin | undefined): Promise<void> {
    const { draftOrigin } = this.database;
    const key = { mailboxId, version };
    if (!origin) return void (await persistently(() => draftOrigin.deleteMany({ where: key })));
    const update = { origin: JSON.stringify(origin), savedAt: new Date() };
    await persistently(() =>
      draftOrigin.upsert({ where: { mailboxId_version: key }, create: { ...key, ...update }, update }),
    );
  }

  async forgetOld(): Promise<void> {
    await this.database.draftOrigin.deleteMany({ where: { savedAt: { lt: new Date(Date.now() - KEPT_MS) } } });
  }
}
