import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import type { Account } from '../../identity/accounts/accounts.ts';
import { addressSchema, checkedAddress, normalAddress } from '../../identity/addresses/addresses.ts';
import type { Actor } from '../../identity/audit/audit-log.ts';
import type { NewLink } from '../../identity/invitations/links.ts';
import type { RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import type { Services } from '../services.ts';

export const invitationSchema = z.object({
  address: addressSchema,
  /** Where the person gets mail today. It becomes the account's recovery address. */
  sendTo: addressSchema.optional(),
  isAdmin: z.boolean().default(false),
  days: z.int().min(1).max(90).default(7),
});

/** What is left out stays as it is. A limit of null stands for the server's. */
export const changeSchema = z.object({
  isAdmin: z.boolean().optional(),
  isDisabled: z.boolean().optional(),
  extraAddresses: z.array(addressSchema).max(200).optional(),
  quotaMegabytes: z.int().min(1).max(1e9).nullable().optional(),
  sendLimit: z.int().min(0).max(1e9).nullable().optional(),
});

const stateOf = (account: Account, { extraAddresses, quotaMegabytes }: RegisteredMount) => ({
  ...account,
  extraAddresses: extraAddresses.join(' '),
  quotaMegabytes,
});

/** What an admin can do, from the browser or the command line. All of it goes into the audit log. */
export class Administration {
  constructor(
    private readonly services: Services,
    private readonly actor: Actor,
  ) {}

  #record(action: string, subject: string, detail?: string) {
    return this.services.audit.record(this.actor, action, { subject, detail });
  }

  async account(typed: string): Promise<Account> {
    const address = normalAddress(typed);
    const account = await this.services.database.account.findUnique({ where: { address } });
    if (!account) throw new MailhouseError('missing', `there is no account for ${address}`);
    return account;
  }

  /** This is what keeps one admin, whatever the admins do in the browser. */
  #checkNotOwn({ address }: Account, what: string): void {
    if (address === this.actor.name) throw new MailhouseError('refused', `You can't ${what} your own account.`);
  }

  /** Replaces any earlier link of its kind. The admin gets it too, because the mail may never be read. */
  async #link(link: NewLink, outage?: string) {
    await this.services.links.cancel(link.address, link.kind);
    const { url, expiresAt, mail } = await this.services.links.issue(link);
    return { address: link.address, sentTo: link.sentTo, url, expiresAt, mailProblem: outage ?? (await mail()) };
  }

  /** Nobody is invited unless all can be. */
  async invite(invitations: z.infer<typeof invitationSchema>[]) {
    const links = new Map<string, NewLink>();
    for (const { address: typed, sendTo, isAdmin, days } of invitations) {
      const address = checkedAddress(typed);
      await this.services.addresses.checkFree(address);
      const sentTo = checkedAddress(sendTo ?? address);
      links.set(address, { kind: 'invitation', address, sentTo, isAdmin, hours: days * 24 });
    }
    const outage = links.size > 1 ? await this.services.serverMail.outage() : undefined;
    const issued = [];
    for (const link of links.values()) {
      await this.#record('invited', link.address, link.isAdmin ? 'as an admin' : undefined);
      issued.push(await this.#link(link, outage));
    }
    return issued;
  }

  async uninvite(typed: string): Promise<void> {
    const address = normalAddress(typed);
    if ((await this.services.links.cancel(address, 'invitation')) === 0) {
      throw new MailhouseError('missing', `there is no invitation for ${address}`);
    }
    await this.#record('uninvited', address);
  }

  async setSpool(address: string, path: string | undefined, locking?: string): Promise<void> {
    const account = await this.account(address);
    await this.services.sources.setSpool(await this.services.mounts.get(account.mailboxId), path, locking);
    await this.#record(path === undefined ? 'spool-removed' : 'spool-set', account.address, path);
  }

  async setAgent(address: string, socket: string) {
    const { mounts, registry } = this.services;
    const account = await this.account(address);
    const agent = await registry.moveToAgent(await mounts.get(account.mailboxId), socket);
    await this.#record('agent-set', account.address, socket);
    return agent;
  }

  async change(
    address: string,
    { extraAddresses, quotaMegabytes, ...change }: z.infer<typeof changeSchema>,
  ): Promise<void> {
    const { accounts, addresses, mounts, registry, sessions, links, dispatcher } = this.services;
    const account = await this.account(address);
    if (change.isDisabled) this.#checkNotOwn(account, 'disable');
    if (change.isAdmin === false) this.#checkNotOwn(account, 'take the admin role from');
    const mount = await mounts.get(account.mailboxId);
    // This comes first, as the one part that may be refused.
    if (extraAddresses) await addresses.setExtras(mount.id, [...new Set(extraAddresses.map(checkedAddress))]);
    if (quotaMegabytes !== undefined) await registry.setQuota(mount, quotaMegabytes);
    const now = stateOf(await accounts.update(account, change), await mounts.get(mount.id));
    if (now.isDisabled) {
      await sessions.end(account.id);
      await links.cancel(account.address);
    }
    dispatcher.changed(mount.id);

    const before = stateOf(account, mount);
    const news: [keyof typeof now, string, string?][] = [
      ['isDisabled', now.isDisabled ? 'disabled' : 'enabled'],
      ['isAdmin', now.isAdmin ? 'made-admin' : 'made-member'],
      ['extraAddresses', 'addresses-set', now.extraAddresses || 'none'],
      ['quotaMegabytes', 'quota-set', now.quotaMegabytes === null ? 'default' : `${now.quotaMegabytes} MB`],
      ['sendLimit', 'send-limit-set', String(now.sendLimit ?? 'default')],
    ];
    for (const [field, action, detail] of news) {
      if (now[field] !== before[field]) await this.#record(action, account.address, detail);
    }
  }

  /** The old password works until the link is used, unless `everything` is taken away at once. */
  async reset(address: string, everything: boolean) {
    const { accounts, sessions, totp, passkeys, links } = this.services;
    const account = await this.account(address);
    if (account.isDisabled) throw new MailhouseError('refused', `the account ${account.address} is disabled`);
    if (everything) {
      this.#checkNotOwn(account, 'take every credential from');
      await accounts.update(account, { passwordHash: null, ssoSubject: null, recoveryAddress: null });
      await totp.disable(account);
      await passkeys.remove(account);
      await links.cancel(account.address);
      await sessions.end(account.id);
    }
    await this.#record('reset-issued', account.address, everything ? 'every credential removed' : undefined);
    // Whoever stole an account may have set its recovery address.
    const sentTo = (everything ? null : account.recoveryAddress) ?? account.address;
    return this.#link({ kind: 'reset', address: account.address, sentTo, hours: 24 });
  }

  /** Returns the profile of the mail that stays, by which the command line can mount it again. */
  async remove(address: string, withMail: boolean): Promise<{ profile?: string }> {
    const { database, mounts, registry } = this.services;
    const account = await this.account(address);
    this.#checkNotOwn(account, 'remove');
    const mount = await mounts.get(account.mailboxId);
    const detail = withMail ? 'with the mail' : `the mail stays: ${mount.agent?.socket ?? mount.profile}`;
    await registry.remove(mount, withMail, [
      database.link.deleteMany({ where: { address: account.address } }),
      database.account.delete({ where: { id: account.id } }),
      this.services.audit.entry(this.actor, 'removed', { subject: account.address, detail }),
    ]);
    return withMail || mount.agent ? {} : { profile: mount.profile };
  }
}
