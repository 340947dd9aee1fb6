import { createHash, randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Mounts } from '../../mailboxes/registry/mounts.ts';
import { Rounds } from '../../platform/cluster/rounds.ts';
import type { FetchSource } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { logFault } from '../../platform/log/log.ts';
import { reasonFor } from '../../platform/log/shown-error.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { Intake } from '../intake/intake.ts';
import type { News } from '../intake/news.ts';
import { FetchedMessages } from './fetched-messages.ts';
import { readLocalSpool } from './local-spool.ts';
import type { Listed } from './remote.ts';
import { readRemote, type Sources } from './sources.ts';

/** Also how often a local spool is looked at. */
const ROUND_SECONDS = 5;
const LEASE_ROUNDS = 12;

interface Surroundings {
  settings: Settings;
  database: Database;
  mounts: Mounts;
  intake: Intake;
  news: News;
  sources: Sources;
}

interface Job {
  source: FetchSource;
  stopper: AbortController;
}

/** Fetches from each source when it is due. A lease in the database keeps other servers off it meanwhile. */
export class Fetcher {
  readonly #running = new Map<string, Job & { done: Promise<void> }>();
  readonly #rounds: Rounds;
  readonly #roundSeconds: number;

  constructor(private readonly surroundings: Surroundings) {
    const { fetchSeconds, leaseSeconds } = surroundings.settings;
    this.#roundSeconds = Math.min(ROUND_SECONDS, fetchSeconds / 2, leaseSeconds / 3);
    this.#rounds = new Rounds(() => this.#look(), this.#roundSeconds);
  }

  start(): void {
    this.#rounds.start();
  }

  /** After a source was changed. */
  wake(): void {
    this.#rounds.wake();
  }

  async stop(): Promise<void> {
    await this.#rounds.stop();
    for (const { stopper } of this.#running.values()) stopper.abort();
    await Promise.all([...this.#running.values()].map(({ done }) => done));
  }

  #leaseEnd(): Date {
    const seconds = Math.min(LEASE_ROUNDS * this.#roundSeconds, this.surroundings.settings.leaseSeconds);
    return new Date(Date.now() + seconds * 1000);
  }

  /** Changes the source, or else stops the job: it has been edited, removed or taken over. */
  async #renew({ source: { id, holder, revision }, stopper }: Job, data: Partial<FetchSource> = {}): Promise<void> {
    const { count } = await this.surroundings.database.fetchSource.updateMany({
      where: { id, holder, revision },
      data: { dueAt: this.#leaseEnd(), ...data },
    });
    if (count === 0) stopper.abort();
  }

  async #look(): Promise<void> {
    const { fetchSource } = this.surroundings.database;
    for (const job of [...this.#running.values()]) await this.#renew(job);
    for (const row of await fetchSource.findMany({
      where: { dueAt: { lte: new Date() } },
    })) {
      const { id, dueAt } = row;
      if (this.#running.has(id)) continue;
      const claim = { holder: randomUUID(), dueAt: this.#leaseEnd() };
      if ((await fetchSource.updateMany({ where: { id, dueAt }, data: claim })).count === 0) continue;
      const job = { source: { ...row, ...claim }, stopper: new AbortController() };
      const done = this.#run(job)
        .catch(logFault)
        .then(() => {
          this.#running.delete(id);
          if (job.stopper.signal.aborted) this.wake();
        });
      this.#running.set(id, { ...job, done });
    }
  }

  async #run(job: Job): Promise<void> {
    const { settings, database, mounts, news } = this.surroundings;
    const { id, holder, revision, protocol, host, mailboxId } = job.source;
    const { signal } = job.stopper;
    let seconds = protocol === 'spool' ? 0 : settings.fetchSeconds;
    try {
      await this.#fetch(job);
    } catch (error) {
      if (!signal.aborted) {
        const problem = reasonFor(error).replace(/\p{Cc}/gu, ' ');
        const isPassing = error instanceof MailhouseError && error.kind === 'system';
        // Trying a wrong password often can have the account locked.
        seconds = isPassing ? Math.min(settings.retrySeconds, settings.fetchSeconds) : 6 * settings.fetchSeconds;
        await this.#renew(job, { problem });
        const isNews = problem !== job.source.problem && (!isPassing || protocol === 'spool');
        if (isNews) await news.warn(await mounts.get(mailboxId), [`Mail can't be fetched from ${host}: ${problem}`]);
      }
    }
    const release = (where: object, pause: number) =>
      database.fetchSource.updateMany({
        where: { id, holder, ...where },
        data: { holder: null, dueAt: new Date(Date.now() + pause * 1000) },
      });
    if (!signal.aborted) await release({ revision }, seconds);
    await release({}, 0);
  }

  async #fetch(job: Job): Promise<void> {
    const { settings, database, mounts, intake, sources } = this.surroundings;
    const { source, stopper } = job;
    const currentMount = async () => {
      const mount = await mounts.get(source.mailboxId);
      if (mount.isDisabled) throw new MailhouseError('system', 'The account takes no mail at present.');
      return mount;
    };
    const confirm = async () => {
      await this.#renew(job);
      stopper.signal.throwIfAborted();
      return currentMount();
    };
    const openFetched = () => FetchedMessages.open({ database, intake, confirm }, source.id);
    const mount = await currentMount();
    if (source.protocol === 'spool') {
      await readLocalSpool(source.host, source.security, openFetched);
      return this.#renew(job, { checkedAt: new Date(), problem: null });
    }

    const fetched = await openFetched();
    const { maxMessageBytes: maxBytes, fetchSeconds } = settings;
    // Should the source be edited to name another mailbox, that may use the same ids for other mail.
    const prefix = `${createHash('sha256').update(`${source.user} ${source.host}`).digest('hex').slice(0, 8)} `;
    let tooLarge = 0;
    const take = async (messages: Listed[], isAll: boolean) => {
      if (isAll) await fetched.keepOnly(messages.map(({ id }) => prefix + id));
      for (const message of messages) {
        const id = prefix + message.id;
        if (!fetched.has(id)) {
          if (message.size > maxBytes) tooLarge++;
          const content = message.size > maxBytes ? undefined : await message.read();
          if (!content) continue;
          await fetched.take(id, content, message.isSeen);
        }
        if (source.removes) await message.remove();
      }
      const left = `Mail over ${maxBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES) was left on the server: ${tooLarge} so far`;
      await this.#renew(job, { checkedAt: new Date(), problem: tooLarge > 0 ? left : null });
    };
    const reading = { signal: stopper.signal, maxBytes, removes: source.removes, take };
    await readRemote(source.protocol, await sources.remoteOf(mount, source), reading, fetchSeconds);
  }
}
