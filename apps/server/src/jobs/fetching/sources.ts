import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Mount } from '@mailhouse/mailbox/values';
import { lockMethod } from '@mailhouse/store/locking/lock';
import { hasMail } from '@mailhouse/store/maildrop/take';
import { z } from 'zod';
import type { Accounts } from '../../identity/accounts/accounts.ts';
import type { FetchSource } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { resolveTypedHost } from '../../platform/network/public-host.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { relaySchema } from '../outbox/relays.ts';
import type { Reading, Remote } from './remote.ts';

const MOST_SOURCES = 10;
const TEST_MS = 30_000;

const line = (most: number) =>
  z
    .string()
    .min(1)
    .max(most)
    .regex(/^\P{Cc}*$/u, "can't hold a control character");

export const sourceSchema = relaySchema.pick({ host: true, port: true }).extend({
  /** Left out for a new one. */
  id: z.string().max(64).optional(),
  protocol: z.enum(['imap', 'pop3']),
  security: z.enum(['tls', 'starttls']),
  user: line(320),
  /** Left out, the stored one is kept. */
  password: line(1024).optional(),
  removes: z.boolean().default(false),
});

type TypedSource = z.infer<typeof sourceSchema>;

const shownSchema = sourceSchema.omit({ password: true });

export async function readRemote(protocol: string, remote: Remote, reading: Reading, watchSeconds?: number) {
  if (protocol === 'pop3') return (await import('./pop.ts')).readPop(remote, reading);
  return (await import('./imap.ts')).readImap(remote, reading, watchSeconds);
}

/** The places that each mailbox's mail is fetched from. */
export class Sources {
  constructor(
    private readonly database: Database,
    private readonly accounts: Accounts,
    private readonly secret: Secret,
    private readonly settings: Settings,
  ) {}

  /** Without passwords, which never leave the server. */
  async list({ id: mailboxId }: Mount) {
    const rows = await this.database.fetchSource.findMany({ where: { mailboxId }, orderBy: { createdAt: 'asc' } });
    const stateOf = ({ id, checkedAt, problem }: FetchSource) => ({ id, checkedAt: checkedAt?.getTime(), problem });
    const spool = rows.find(({ protocol }) => protocol === 'spool');
    return {
      remotes: rows.filter((row) => row !== spool).map((row) => ({ ...shownSchema.parse(row), ...stateOf(row) })),
      spool: spool ? { path: spool.host, ...stateOf(spool) } : null,
    };
  }

  /** Only an admin's own mailbox has an admin's right to private hosts: any member can edit a shared one's sources. */
  async #resolve({ id }: Mount, host: string): Promise<string> {
    return resolveTypedHost(host, (await this.accounts.ownerOf(id)) ?? { isAdmin: false }, this.settings);
  }

  /** The host is checked at each use, because its address may change. */
  async remoteOf(mount: Mount, row: Pick<FetchSource, keyof Omit<Remote, 'address'>>): Promise<Remote> {
    const { host, port, user } = row;
    const address = await this.#resolve(mount, host);
    const security = sourceSchema.shape.security.parse(row.security);
    return { host, address, port, security, user, password: this.secret.decrypt(row.password, mount.id) };
  }

  async #withPassword({ id: mailboxId }: Mount, { id, password, ...typed }: TypedSource) {
    const where = { id, mailboxId, protocol: { not: 'spool' } };
    const old = id === undefined ? undefined : await this.database.fetchSource.findFirst({ where });
    if (old === null) throw new MailhouseError('missing', 'That account is no longer fetched from.');
    // Otherwise whoever sits at a signed-in browser could have the password sent to a host of their own.
    const kept = old?.host === typed.host && old.port === typed.port ? old.password : undefined;
    const sealed = password === undefined ? kept : this.secret.encrypt(password, mailboxId);
    if (sealed === undefined) throw new MailhouseError('invalid', 'Enter the password for this account.');
    return { old, data: { ...typed, password: sealed } };
  }

  /** Logs in, and gives how many messages are there. */
  async test(mount: Mount, typed: TypedSource): Promise<{ messages: number }> {
    const remote = await this.remoteOf(mount, (await this.#withPassword(mount, typed)).data);
    const signal = AbortSignal.timeout(TEST_MS);
    let messages = 0;
    const take = async (listed: unknown[]) => {
      messages = listed.length;
    };
    await readRemote(typed.protocol, remote, { signal, maxBytes: 0, removes: false, take }).catch((error) => {
      throw signal.aborted ? new MailhouseError('system', `${typed.host} did not answer in time.`) : error;
    });
    return { messages };
  }

  async set(mount: Mount, typed: TypedSource): Promise<string> {
    const { fetchSource } = this.database;
    const mailboxId = mount.id;
    await this.#resolve(mount, typed.host);
    const { old, data } = await this.#withPassword(mount, typed);
    const others = await fetchSource.findMany({ where: { mailboxId, id: { not: old?.id ?? '' } } });
    const isSame = ({ host, user }: FetchSource) =>
      host.toLowerCase() === data.host.toLowerCase() && user === data.user;
    if (others.some(isSame)) throw new MailhouseError('refused', 'That account is already being fetched from.');
    if (others.length >= MOST_SOURCES) {
      throw new MailhouseError('limit', `Mail can be fetched from at most ${MOST_SOURCES} accounts.`);
    }
    if (!old) return (await fetchSource.create({ data: { ...data, id: randomUUID(), mailboxId } })).id;
    await fetchSource.updateMany({ where: { id: old.id }, data: { ...data, problem: null, checkedAt: null } });
    await this.restart(mount, old.id);
    return old.id;
  }

  /** Makes it due. A server that is at work on it stops, and starts again. */
  async restart({ id: mailboxId }: Mount, id: string): Promise<void> {
    const { fetchSource } = this.database;
    await fetchSource.updateMany({ where: { id, mailboxId }, data: { revision: { increment: 1 } } });
    await fetchSource.updateMany({ where: { id, mailboxId, holder: null }, data: { dueAt: new Date() } });
  }

  async remove({ id: mailboxId }: Mount, id: string): Promise<void> {
    await this.database.fetchSource.deleteMany({ where: { id, mailboxId, protocol: { not: 'spool' } } });
  }

  /** For the command line only. Without a path, the mailbox no longer takes from a spool. */
  async setSpool(mount: Mount, path: string | undefined, locking?: string): Promise<void> {
    const { fetchSource } = this.database;
    const own = { mailboxId: mount.id, protocol: 'spool' };
    if (path === undefined) return void (await fetchSource.deleteMany({ where: own }));
    if (!mount.isMounted) {
      throw new MailhouseError('refused', `only a mounted account takes from a spool, and ${mount.address} is not`);
    }
    const data = { host: resolve(path), security: lockMethod(locking), problem: null };
    hasMail(data.host);
    if ((await fetchSource.updateMany({ where: own, data })).count > 0) return;
    await fetchSource.create({
      data: { ...own, ...data, id: randomUUID(), port: 0, user: '', password: '', removes: true },
    });
  }
}
