import { createReadStream, existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { byteName, shownName } from '@mailhouse/mailbox/snapshot/pieces';
import { snapshotDirectory } from '@mailhouse/mailbox/snapshot/snapshot';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { replaceFile } from '@mailhouse/store/journal/rewrite';
import { readTextFile } from '@mailhouse/store/text-file';
import { moved, type Recipient } from '../../jobs/outbox/entry.ts';
import { Mounts } from '../../mailboxes/registry/mounts.ts';
import { type Batch, writeAllRows } from '../../platform/database/all-rows.ts';
import { openDatabase } from '../../platform/database/open-database.ts';
import { upgradeRows } from '../../platform/database/upgrade-rows.ts';
import { isInside } from '../../platform/files/is-inside.ts';
import { KEY_FILE } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { ROWS, readManifest, readSums, sumOf, writePrivateFile } from './backup-format.ts';
import { fillEmptyDirectory } from './empty-directory.ts';
import { writeSnapshot } from './write-snapshot.ts';

const MAY_HAVE_GONE = 'The server was restored from a backup, and this may have been sent since that was made.';

type Row = Batch['rows'][number];

interface Options {
  keepsMounts: boolean;
  sendsOverdue: boolean;
}

/** One run of `mailhouse restore`. It writes only into the data directory and the database. */
export class Restore {
  readonly manifest: ReturnType<typeof readManifest>;
  readonly problems: string[];
  /** The addresses of the mailboxes whose mounted trees are now in the data directory. */
  readonly unmounted: string[] = [];
  /** How many messages of the outbox were made uncertain. */
  overdue = 0;

  constructor(
    private readonly settings: Settings,
    private readonly directory: string,
    private readonly options: Options,
  ) {
    this.manifest = readManifest(directory);
    this.problems = this.manifest.problems.map((problem) => `when the backup was made, ${problem}`);
  }

  async run(): Promise<void> {
    const { settings, directory } = this;
    if (isInside(settings.data, directory))
      throw new MailhouseError('refused', `${settings.data} is inside the backup`);
    const sums = readSums(directory);
    const hasKey = sums.has(KEY_FILE) || existsSync(join(directory, KEY_FILE));
    for (const name of hasKey ? [ROWS, KEY_FILE] : [ROWS]) {
      const path = join(directory, name);
      if ((await sumOf(path)) !== sums.get(name)) throw new MailhouseError('invalid', `${path} is damaged`);
      sums.delete(name);
    }

    await fillEmptyDirectory(settings.data, 'set MAILHOUSE_DATA to a new directory', async () => {
      const database = await openDatabase(settings);
      try {
        // A database that is in use is refused now, and not after all the mail has been copied.
        await writeAllRows(database, []);
        if (hasKey) writePrivateFile(join(settings.data, KEY_FILE), readFileSync(join(directory, KEY_FILE)));
        await this.#copyMail(sums);
        await writeAllRows(database, this.#batches());
        for (const mount of await new Mounts(database, settings).all()) {
          if (this.#copyOf(mount.id)) this.unmounted.push(mount.address);
          else if (!this.options.keepsMounts && !isInside(mount.home, settings.data)) {
            const place = mount.agent ? `the agent at ${mount.agent.socket}` : mount.profile;
            this.problems.push(
              `${mount.address} has no copy in the backup, and so still uses its live mail, through ${place}`,
            );
          }
          this.#movePrivateSequences(mount);
        }
      } finally {
        await database.$disconnect();
      }
    });
  }

  /** A damaged message is reported, and does not keep the rest back. */
  async #copyMail(expected: Map<string, string>): Promise<void> {
    const skipped = this.options.keepsMounts ? this.manifest.mounts.map(({ home }) => home) : [];
    const mail = join(this.directory, 'mail');
    const homes = (existsSync(mail) ? readdirSync(mail) : []).map((name) => `mail/${name}`);
    for (const home of homes.filter((each) => !skipped.includes(each))) {
      if (!lstatSync(join(this.directory, home)).isDirectory()) continue;
      const pieces = snapshotDirectory(join(this.directory, home));
      const { sums, problems } = await writeSnapshot(pieces, join(this.settings.data, home));
      syncDirectory(join(this.settings.data, 'mail'));
      for (const problem of problems) this.problems.push(problem);
      for (const [file, sum] of sums) {
        const name = `${byteName(home)}/${file}`;
        if (expected.get(name) !== sum) this.problems.push(`${shownName(name)} has changed since the backup was made`);
        expected.delete(name);
      }
    }
    for (const name of expected.keys()) {
      if (!skipped.some((home) => name.startsWith(`${home}/`))) this.problems.push(`${shownName(name)} is missing`);
    }
  }

  async *#storedBatches(): AsyncGenerator<Batch> {
    for await (const line of createInterface({ input: createReadStream(join(this.directory, ROWS)) }))
      yield JSON.parse(line);
  }

  async *#batches(): AsyncGenerator<Batch> {
    for await (const batch of upgradeRows(this.#storedBatches(), this.manifest.databaseVersion)) {
      if (batch.table === 'Mailbox') for (const row of batch.rows) this.#unmount(row);
      if (batch.table === 'OutboxEntry' && !this.options.sendsOverdue) for (const row of batch.rows) this.#doubt(row);
      yield batch;
    }
  }

  /** The home that takes the place of a mailbox's mounted tree, if one does. */
  #copyOf(id: unknown): string | undefined {
    return this.options.keepsMounts ? undefined : this.manifest.mounts.find(({ accountId }) => accountId === id)?.home;
  }

  #unmount(mailbox: Row): void {
    const home = this.#copyOf(mailbox.id);
    if (home) Object.assign(mailbox, { home, profile: `${home}/.mh_profile`, agentSocket: null, agentUid: null });
  }

  /** The old server may have sent what has fallen due since, and nobody gets a second copy unasked. */
  #doubt(entry: Row): void {
    if (entry.state !== 'waiting' && entry.state !== 'sending') return;
    const before: Recipient[] = JSON.parse(String(entry.recipients));
    const isOverdue = entry.state === 'sending' || Date.parse(String(entry.dueAt)) <= Date.now();
    if (!isOverdue || !before.some(({ state }) => state === 'waiting')) return;
    const explained = before.map((each) => (each.state === 'waiting' ? { ...each, reply: MAY_HAVE_GONE } : each));
    Object.assign(entry, {
      state: 'uncertain',
      recipients: JSON.stringify(moved(explained, ['waiting'], 'uncertain')),
    });
    this.overdue++;
  }

  /** The context names their folders by whole paths. */
  #movePrivateSequences(mount: { id: string; home: string; profile: string }): void {
    const oldRoot = this.manifest.roots[mount.id];
    if (!oldRoot || !isInside(mount.home, this.settings.data)) return;
    try {
      const { root, contextPath } = openConfinedTree(mount);
      // The profile is its owner's, and may name another mailbox's context.
      const text = (isInside(contextPath, mount.home) && readTextFile(contextPath)) || '';
      const changed = text.replace(/^atr-.*/gm, (line) => line.replace(`-${oldRoot}/`, () => `-${root}/`));
      if (changed !== text) replaceFile(contextPath, [encodeLossless(changed)]);
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      this.problems.push(error.message);
    }
  }
}
