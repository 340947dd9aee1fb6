import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import { planPosting } from '@mailhouse/core/posting/plan';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Mount, Receipt } from '@mailhouse/mailbox/values';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Mounts } from '../../mailboxes/registry/mounts.ts';
import type { Leases } from '../../platform/cluster/leases.ts';
import { Rounds } from '../../platform/cluster/rounds.ts';
import type { Redistribution } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { persistently } from '../../platform/database/unreachable.ts';
import type { Spool } from '../../platform/files/spool.ts';
import { logFault } from '../../platform/log/log.ts';
import { reasonFor } from '../../platform/log/shown-error.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { MOST_ATTEMPTS, pauseAfter } from '../outbox/back-off.ts';
import type { Transport } from '../outbox/transport.ts';
import type { News } from './news.ts';

const AT_ONCE = 8;
/** Stands for the recipients until the aliases among them have been expanded. */
const EVERYONE = '';

interface Surroundings {
  settings: Settings;
  database: Database;
  leases: Leases;
  mounts: Mounts;
  mailboxes: Mailboxes;
  spool: Spool;
  news: News;
}

/** Sends on what rcvdist rules have held. What can't be sent goes to the inbox, unless a folder has it. */
export class Redistributor {
  /** By mailbox, so that a slow relay holds up nobody else. */
  readonly #running = new Map<string, Promise<void>>();
  readonly #rounds: Rounds;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly transportOf: (mount: Mount) => Promise<Transport>,
  ) {
    this.#rounds = new Rounds(
      () => this.#startDue(),
      Math.min(surroundings.settings.retrySeconds, surroundings.leases.renewalSeconds),
    );
  }

  start(): void {
    this.#rounds.start();
  }

  async stop(): Promise<void> {
    await this.#rounds.stop();
    await Promise.all(this.#running.values());
  }

  async add(mount: Mount, { id, addresses }: Receipt['held'][number], isKept: boolean): Promise<void> {
    const data = { id, mailboxId: mount.id, addresses: addresses.join(', '), isKept, dueAt: new Date() };
    const { redistribution } = this.surroundings.database;
    await persistently(() => redistribution.upsert({ where: { id }, create: data, update: {} }));
    this.#rounds.wake();
  }

  async #startDue(): Promise<void> {
    const { redistribution } = this.surroundings.database;
    while (this.#running.size < AT_ONCE) {
      const row = await redistribution.findFirst({
        where: {
          dueAt: { lte: new Date() },
          mailboxId: { notIn: [...this.#running.keys()] },
          mailbox: { owner: { isNot: { isDisabled: true } } },
        },
        orderBy: { dueAt: 'asc' },
      });
      if (!row) return;
      const { id, attempts, dueAt, mailboxId } = row;
      const claim = { attempts: attempts + 1, dueAt: this.surroundings.leases.end() };
      if ((await redistribution.updateMany({ where: { id, attempts, dueAt }, data: claim })).count === 0) continue;
      const attempt = this.#attempt({ ...row, ...claim }).catch(logFault);
      const done = attempt.then(() => {
        this.#running.delete(mailboxId);
        this.#rounds.wake();
      });
      this.#running.set(mailboxId, done);
    }
  }

  async #attempt(row: Redistribution): Promise<void> {
    const { settings, database, leases, mounts, mailboxes, spool, news } = this.surroundings;
    const { id, attempts } = row;
    const mount = await mounts.get(row.mailboxId);
    const mailbox = mailboxes.of(mount);
    const held = await mailbox.readHeld(id);
    // A server may have died between removing the file and the row.
    if (held) {
      const update = (data: Partial<Redistribution>) =>
        database.redistribution.updateMany({ where: { id, attempts }, data });
      const send = async (file: ByteSource) => ({
        subject: decodeHeaderText(fieldValue(readHeader(file), 'subject') ?? '').slice(0, 100),
        outcomes: await this.#send(mount, mailbox, row, file),
      });
      const { subject, outcomes } = await leases.during(
        (dueAt) => update({ dueAt }),
        () => spool.withMessage(held, send),
      );
      const waiting = attempts < MOST_ATTEMPTS ? outcomes.filter(({ isPassing }) => isPassing) : [];
      const failed = outcomes.filter((outcome) => !waiting.includes(outcome));
      const toInbox = failed.length > 0 && !row.isKept;
      if (toInbox) await mailbox.fileHeld(id);
      const what = `"${subject}" ${toInbox ? 'went to the inbox, as it ' : ''}could not be redistributed`;
      const notices = failed.map(({ address, reply }) => `${what} to ${address || row.addresses}: ${reply}`);
      await news.warn(mount, notices);
      if (waiting.length > 0) {
        const dueAt = new Date(Date.now() + pauseAfter(attempts, settings.retrySeconds));
        const data = {
          dueAt,
          isKept: row.isKept || toInbox,
          waiting: waiting.map(({ address }) => address).join('\n'),
        };
        await persistently(() => update(data));
        return;
      }
      await mailbox.dropHeld(id);
    }
    await database.redistribution.deleteMany({ where: { id } });
  }

  /** Gives those who did not get the message. */
  async #send(mount: Mount, mailbox: Mailbox, row: Redistribution, original: ByteSource) {
    const waiting = row.waiting === EVERYONE ? undefined : row.waiting.split('\n');
    try {
      const draft = bytesSource(Buffer.from(`Resent-From: ${mount.address}\nResent-To: ${row.addresses}\n`));
      const { sender, submissions } = planPosting(redistribution(draft, original), {
        isResent: true,
        requireDomain: true,
        date: formatDate(Math.floor(row.createdAt.getTime() / 1000), 0),
        messageId: `<${row.id}${mount.address.slice(mount.address.lastIndexOf('@'))}>`,
        aliases: row.addresses.split(', ').every((address) => address.includes('@'))
          ? undefined
          : await mailbox.aliases(),
      });
      const transport = await this.transportOf(mount);
      const outcomes = await Promise.all(
        submissions.map(({ recipients, content }) =>
          transport(sender, waiting ?? recipients.map(({ address }) => address), content),
        ),
      );
      // With nobody to ask, a second copy is better than none.
      return outcomes
        .flat()
        .filter(({ state }) => state !== 'sent')
        .map(({ address, state, reply }) => ({ address, reply, isPassing: state !== 'failed' }));
    } catch (error) {
      const isPassing = error instanceof MailhouseError && error.kind === 'system';
      return (waiting ?? [EVERYONE]).map((address) => ({ address, reply: reasonFor(error), isPassing }));
    }
  }
}
