import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pullSchema } from '@mailhouse/core/sync/feed';
import { operationSchema } from '@mailhouse/core/sync/operation';
import { IndexFile } from '@mailhouse/mailbox/index/index-file';
import { OpenMailbox } from '@mailhouse/mailbox/opening/open-mailbox';
import { Once } from '../../apps/server/src/mailboxes/records/once.ts';
import { Locks } from '../../apps/server/src/platform/cluster/locks.ts';
import { openDatabase } from '../../apps/server/src/platform/database/open-database.ts';
import type { MailTree } from '../server/site.fixture.ts';

const MAILBOX = 'mailbox';

/** A directory, in memory where that is possible, and a database for the ids of applied operations. */
export async function openGround() {
  const directory = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'mailhouse-simulation-'));
  const database = await openDatabase({ data: directory });
  await database.mailbox.create({ data: { id: MAILBOX, profile: '', home: '' } });
  const close = async () => {
    await database.$disconnect();
    rmSync(directory, { recursive: true, force: true });
  };
  return { directory, once: new Once(database, new Locks({ data: directory })), close };
}

/** The server's side of sync, without HTTP and the worker thread. */
export class Server {
  #mailbox: OpenMailbox;
  readonly #mount;
  /** The last cursor that `sync.watch` would have told. */
  cursor: string | undefined;

  constructor(
    private readonly once: Once,
    { home, profile }: MailTree,
  ) {
    const index = join(home, 'index.db');
    this.#mount = { id: MAILBOX, address: 'owner@example.org', extraAddresses: [], profile, home, index };
  }

  async start({ withoutIndex = false } = {}) {
    if (withoutIndex) IndexFile.discard(this.#mount.index);
    this.#mailbox = await OpenMailbox.open(this.#mount, {
      changed: (cursor) => {
        this.cursor = cursor;
      },
      logFault: (error) => Promise.reject(error),
      failed: (error) => Promise.reject(error),
    });
    return this;
  }

  get mailbox() {
    return this.#mailbox;
  }

  stop() {
    return this.#mailbox.close();
  }

  pull(pull) {
    return this.#mailbox.sync.pull(pullSchema.parse(pull));
  }

  /** `around` sees each operation that really reaches the files. */
  async push(operations, around = (_operation, apply) => apply()) {
    const outcomes = [];
    for (const operation of operationSchema.array().parse(operations)) {
      const apply = () => around(operation, () => this.#mailbox.sync.apply(operation));
      outcomes.push(await this.once.run(MAILBOX, operation.id, apply));
    }
    return outcomes;
  }
}
