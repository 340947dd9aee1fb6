import { createHash } from 'node:crypto';
import type { RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import type { FetchedMessage } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Intake } from '../intake/intake.ts';

/** A server that is being restored may show no mail for a while, and then all of it again. */
const GONE_KEPT_MS = 30 * 24 * 3600 * 1000;
/** Under the number of parameters that a query may have. */
const IDS_AT_ONCE = 500;

interface Surroundings {
  database: Database;
  intake: Intake;
  /** Gives the mailbox as it is now. Throws if the job is no longer this server's to do. */
  confirm(): Promise<RegisteredMount>;
}

function fingerprintOf(content: Iterable<Uint8Array>): string {
  const hash = createHash('sha256');
  for (const chunk of content) hash.update(chunk);
  return hash.digest('base64url');
}

/** What has been taken from one source, so that each message is delivered once. */
export class FetchedMessages {
  private constructor(
    private readonly surroundings: Surroundings,
    private readonly sourceId: string,
    private readonly rows: Map<string, Pick<FetchedMessage, 'isDelivered' | 'goneAt'>>,
  ) {}

  static async open(surroundings: Surroundings, sourceId: string): Promise<FetchedMessages> {
    const { fetchedMessage } = surroundings.database;
    await fetchedMessage.deleteMany({ where: { sourceId, goneAt: { lt: new Date(Date.now() - GONE_KEPT_MS) } } });
    const select = { id: true, isDelivered: true, goneAt: true };
    const rows = await fetchedMessage.findMany({ where: { sourceId }, select });
    return new FetchedMessages(surroundings, sourceId, new Map(rows.map(({ id, ...row }) => [id, row])));
  }

  has(id: string): boolean {
    return this.rows.get(id)?.isDelivered ?? false;
  }

  /** Notes that no other ids are there now. Their messages may turn up under new ones, as after a new UIDVALIDITY. */
  async keepOnly(ids: readonly string[]): Promise<void> {
    const present = new Set(ids);
    for (const isPresent of [true, false]) {
      const goneAt = isPresent ? null : new Date();
      const changed = [...this.rows].filter(([id, row]) => present.has(id) === isPresent && !row.goneAt !== isPresent);
      for (const [, row] of changed) row.goneAt = goneAt;
      while (changed.length > 0) {
        const where = { sourceId: this.sourceId, id: { in: changed.splice(-IDS_AT_ONCE).map(([id]) => id) } };
        await this.surroundings.database.fetchedMessage.updateMany({ where, data: { goneAt } });
      }
    }
  }

  /** `content` is read more than once. */
  async take(id: string, content: Iterable<Uint8Array>, isSeen?: boolean): Promise<void> {
    const { database, intake, confirm } = this.surroundings;
    const { fetchedMessage } = database;
    const { sourceId } = this;
    const mount = await confirm();
    const fingerprint = fingerprintOf(content);
    const earlier =
      (await fetchedMessage.findUnique({ where: { sourceId_id: { sourceId, id } } })) ??
      (await fetchedMessage.findFirst({ where: { sourceId, fingerprint, goneAt: { not: null } } }));
    if (!earlier) await fetchedMessage.create({ data: { sourceId, id, fingerprint, isDelivered: false } });

    // A row that is not marked was cut short, before the delivery or after it.
    const isThere = earlier && (earlier.isDelivered || (await intake.has(mount, content)));
    if (!isThere) await intake.receive(mount, content, { isSeen });
    const done = { isDelivered: true, goneAt: null };
    await fetchedMessage.updateMany({ where: { sourceId, id: earlier?.id ?? id }, data: { id, fingerprint, ...done } });
    if (earlier) this.rows.delete(earlier.id);
    this.rows.set(id, done);
  }

  async clear(): Promise<void> {
    await this.surroundings.database.fetchedMessage.deleteMany({ where: { sourceId: this.sourceId } });
    this.rows.clear();
  }
}
