import { MailhouseError } from '@mailhouse/core/errors';
import type { Relay } from '@mailhouse/transport/smtp/channel';
import { z } from 'zod';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { resolveTypedHost } from '../../platform/network/public-host.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import { relayAt } from '../../platform/settings/relay-url.ts';
import type { Settings } from '../../platform/settings/settings.ts';

export const relaySchema = z.object({
  host: z.union([z.hostname(), z.ipv6()], 'not a host name'),
  port: z.int().min(1).max(65_535),
  security: z.enum(['tls', 'starttls', 'none']),
  user: z.string().max(320),
  /** Left out, the stored one is kept. */
  password: z.string().max(1024).optional(),
});

type TypedRelay = z.infer<typeof relaySchema>;

const TLS_MODES = { tls: 'implicit', starttls: 'starttls', none: 'none' } as const;

/** The relay of each account: its own, or else the server's. */
export class Relays {
  constructor(
    private readonly database: Database,
    private readonly secret: Secret,
    private readonly settings: Settings,
  ) {}

  #stored({ id }: Account) {
    return this.database.relay.findUnique({ where: { accountId: id } });
  }

  /** Without the password, which never leaves the server. */
  async own(account: Account): Promise<Omit<TypedRelay, 'password'> | null> {
    const stored = await this.#stored(account);
    return stored && relaySchema.omit({ password: true }).parse(stored);
  }

  async exists(account: Account): Promise<boolean> {
    return this.settings.smtpUrl !== undefined || (await this.#stored(account)) !== null;
  }

  /** Without an account, as for a shared mailbox's rules, it is the server's. */
  async of(account: Account | undefined): Promise<Relay | undefined> {
    const stored = account && (await this.#stored(account));
    if (!account || !stored) return this.settings.smtpUrl ? relayAt(new URL(this.settings.smtpUrl)) : undefined;
    const { host, port, security, user } = relaySchema.omit({ password: true }).parse(stored);
    const address = await resolveTypedHost(host, account, this.settings);
    const credentials = user ? { user, password: this.secret.decrypt(stored.password, account.id) } : undefined;
    return { host, address, port, tls: TLS_MODES[security], credentials };
  }

  async set(account: Account, relay: TypedRelay | null): Promise<void> {
    const accountId = account.id;
    if (!relay) {
      await this.database.relay.deleteMany({ where: { accountId } });
      return;
    }
    await resolveTypedHost(relay.host, account, this.settings);
    const old = await this.#stored(account);
    // Otherwise whoever sits at a signed-in browser could have the password sent to a host of their own.
    const isSame = old?.host === relay.host && old.port === relay.port && old.security === relay.security;
    const kept = isSame && relay.password === undefined ? old.password : undefined;
    if (relay.user !== '' && relay.password === undefined && !kept) {
      throw new MailhouseError('invalid', 'Enter the password for this relay.');
    }
    const data = { ...relay, password: kept ?? this.secret.encrypt(relay.password ?? '', accountId) };
    await this.database.relay.upsert({ where: { accountId }, create: { ...data, accountId }, update: data });
  }
}
