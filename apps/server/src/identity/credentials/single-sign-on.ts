import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import type { Database } from '../../platform/database/open-database.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import type { PublicAddress } from '../../platform/settings/public-address.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { Account, Accounts } from '../accounts/accounts.ts';
import { checkedAddress, domainOf } from '../addresses/addresses.ts';
import type { HostedAddresses } from '../addresses/hosted-addresses.ts';
import type { AuditLog } from '../audit/audit-log.ts';
import type { Links } from '../invitations/links.ts';
import type { SignIn } from '../sessions/sessions.ts';
import type { Checks, OidcClient } from './oidc-client.ts';

const AWAY_MS = 15 * 60_000;

/** `pending` is what `start` gave, and `query` what the provider sent the browser back with. */
export const ssoReturnSchema = z.object({ pending: z.string().max(2000), query: z.string().max(10_000) });
type SsoReturn = z.infer<typeof ssoReturnSchema>;

interface Surroundings {
  database: Database;
  settings: Settings;
  secret: Secret;
  publicAddress: PublicAddress;
  accounts: Accounts;
  addresses: HostedAddresses;
  links: Links;
  audit: AuditLog;
}

const refused = (reason: string) => new MailhouseError('refused', reason);

/**
 * The provider sends the browser back to a static page, which then calls the API. So no cookie has to come with a
 * request from another site. Meanwhile the browser keeps the checks, sealed, and any server can finish the sign-in.
 */
export class SingleSignOn {
  #client: OidcClient | undefined;

  constructor(private readonly surroundings: Surroundings) {}

  async #provider(): Promise<OidcClient> {
    const { settings, publicAddress } = this.surroundings;
    if (!settings.oidc) throw refused('This server has no single sign-on (MAILHOUSE_OIDC_ISSUER).');
    const { OidcClient } = await import('./oidc-client.ts');
    this.#client ??= await OidcClient.discover(settings.oidc, `${publicAddress.origin}/sso`);
    return this.#client;
  }

  /** With a session, it is to confirm that one. */
  async start(session?: SignIn): Promise<{ url: string; pending: string }> {
    const { url, checks } = await (await this.#provider()).request(session !== undefined);
    const state = JSON.stringify({ checks, until: Date.now() + AWAY_MS });
    return { url, pending: this.surroundings.secret.encrypt(state, `sso ${session?.tokenHash}`) };
  }

  async #identify({ pending, query }: SsoReturn, session?: SignIn) {
    const provider = await this.#provider();
    const opened = this.surroundings.secret.tryDecrypt(pending, `sso ${session?.tokenHash}`);
    const state: { checks: Checks; until: number } | undefined = opened && JSON.parse(opened);
    if (!state || state.until < Date.now()) throw refused('This sign-in has expired. Start it again.');
    return provider.identify(query, state.checks);
  }

  async confirm(answer: SsoReturn, session: SignIn): Promise<void> {
    const { subject } = await this.#identify(answer, session);
    if (subject !== session.account.ssoSubject) throw refused(`That sign-in is not of ${session.account.address}.`);
  }

  /** The address counts only the first time. After that the account goes by the provider's lasting name for its owner. */
  async signIn(answer: SsoReturn, source: string): Promise<Account> {
    const { database, accounts, audit } = this.surroundings;
    const { subject, address } = await this.#identify(answer);
    const known = await database.account.findUnique({ where: { ssoSubject: subject } });
    const account = known ?? (await this.#accountFor(address, source));
    if (account.isDisabled) throw refused(`The account ${account.address} is disabled.`);
    if (known) return known;
    if (account.ssoSubject !== null) {
      throw refused(`The account ${account.address} is tied to another sign-in. An admin can reset it.`);
    }
    await audit.record({ name: account.address, source }, 'sso-linked');
    return accounts.update(account, { ssoSubject: subject });
  }

  async #accountFor(verified: string | undefined, source: string): Promise<Account> {
    const { accounts, addresses, links, settings, audit } = this.surroundings;
    if (!verified) throw refused('The provider gave no verified email address.');
    const address = checkedAddress(verified);
    // An extra address may be a shared one, such as sales@, whose holder at the provider is someone else.
    const holder = await accounts.holderOf(address);
    if (holder?.address === address) return holder;

    const invitation = (await links.open('invitation', address))[0];
    if ((await addresses.isTaken(address)) || !(invitation || settings.signUpDomains.includes(domainOf(address)))) {
      throw refused(`There is no account for ${address}. Ask an admin for an invitation.`);
    }
    const account = await accounts.add({
      address,
      password: null,
      isAdmin: invitation?.isAdmin ?? false,
      tree: 'empty',
    });
    await links.cancel(address);
    await audit.record({ name: address, source }, 'joined', { detail: 'single sign-on' });
    return account;
  }
}
