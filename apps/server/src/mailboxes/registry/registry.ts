import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { TRASH_DAYS } from '@mailhouse/core/sync/roles';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import type { Mount } from '@mailhouse/mailbox/values';
import { directoryIdentity } from '@mailhouse/store/folders';
import type { NewMailbox } from '../../identity/accounts/accounts.ts';
import { checkedAddress } from '../../identity/addresses/addresses.ts';
import type { HostedAddresses } from '../../identity/addresses/hosted-addresses.ts';
import type { Database, PendingWrite } from '../../platform/database/open-database.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { AgentAway, connectToAgent } from '../agent/agent-connection.ts';
import type { AgentAddress } from '../agent/holder.ts';
import type { Mailboxes } from '../mailboxes.ts';
import { liesWithin } from '../trees/lies-within.ts';
import { makeTree } from '../trees/new-tree.ts';
import { homeFor, type Mounts, NO_TREE } from './mounts.ts';

interface Surroundings {
  settings: Settings;
  database: Database;
  addresses: HostedAddresses;
  mounts: Mounts;
  mailboxes: Mailboxes;
}

/** Makes and removes mailboxes, with their trees. The writes of `alongWith` share the mailbox's transaction. */
export class Registry {
  constructor(private readonly surroundings: Surroundings) {}

  /** Returns the mailbox's id. */
  async add({ id = randomUUID(), address: typed, tree }: NewMailbox, alongWith: PendingWrite[] = []): Promise<string> {
    const { settings, database, addresses } = this.surroundings;
    const address = checkedAddress(typed);
    await addresses.checkFree(address);
    const home = homeFor(id);
    const place = typeof tree === 'string' ? { home, profile: join(home, '.mh_profile') } : this.#placeOf(tree);
    try {
      // Only the trash of a tree that is made here is emptied unasked.
      const trash = typeof tree === 'string' && {
        trashDirectory: await makeTree(join(settings.data, home), address, tree === 'sample'),
        trashDueAt: new Date(Date.now() + TRASH_DAYS * 24 * 3600 * 1000),
      };
      await database.$transaction([
        database.mailbox.create({ data: { id, ...place, ...trash } }),
        database.address.create({ data: { address, mailboxId: id, position: 0 } }),
        ...alongWith,
      ]);
      return id;
    } catch (error) {
      await rm(join(settings.data, home), { recursive: true, force: true });
      // Another request may have taken the address meanwhile.
      await addresses.checkFree(address);
      throw error;
    }
  }

  /** The tree that a removed mailbox left is named as it was before, so that it moves with the data directory. */
  #placeOf(tree: Pick<Mount, 'profile' | 'home'> | AgentAddress) {
    if ('socket' in tree) return { home: NO_TREE, profile: NO_TREE, agentSocket: tree.socket, agentUid: tree.uid };
    const { home, profile } = tree;
    const { data } = this.surroundings.settings;
    const within = { home: relative(data, home), profile: relative(data, profile) };
    return /^mail\/[^/]+$/.test(within.home) && within.profile.startsWith(`${within.home}/`)
      ? within
      : { home, profile };
  }

  /** Greets the agent at `socket`, and refuses one that serves any mailbox but `forId`. */
  async findAgent(socket: string, forId?: string): Promise<AgentAddress & { root: string }> {
    const connection = await connectToAgent(socket, undefined, () => {}).catch((error) => {
      throw error instanceof AgentAway ? new MailhouseError('refused', error.reason) : error;
    });
    connection.socket.destroy();
    const mounts = await this.surroundings.mounts.all();
    const taken = mounts.find(
      ({ id, agent }) =>
        id !== forId &&
        agent &&
        directoryIdentity(dirname(agent.socket)) === directoryIdentity(dirname(socket)) &&
        basename(agent.socket) === basename(socket),
    );
    if (taken) throw new MailhouseError('refused', `the agent at ${socket} already serves ${taken.address}`);
    return { socket, uid: connection.uid, root: disarmControls(connection.root) };
  }

  async moveToAgent(mount: Mount, socket: string): Promise<AgentAddress & { root: string }> {
    if (!mount.isMounted) {
      throw new MailhouseError(
        'refused',
        `the mail of ${mount.address} is in the data directory, and would be left behind`,
      );
    }
    const agent = await this.findAgent(socket, mount.id);
    await this.surroundings.database.mailbox.update({ where: { id: mount.id }, data: this.#placeOf(agent) });
    return agent;
  }

  /** Null stands for the server's. */
  async setQuota({ id }: Mount, quotaMegabytes: number | null): Promise<void> {
    await this.surroundings.database.mailbox.update({ where: { id }, data: { quotaMegabytes } });
  }

  /** Its addresses, memberships, records and index go with it. Its tree stays, unless `withMail`. */
  async remove(mount: Mount, withMail: boolean, alongWith: PendingWrite[] = []): Promise<void> {
    const { database, mailboxes } = this.surroundings;
    if (withMail) await this.#checkDeletable(mount);
    await database.$transaction([...alongWith, database.mailbox.delete({ where: { id: mount.id } })]);
    mailboxes.announce(mount.id);
    await mailboxes.forget(mount);
    if (withMail) await rm(mount.home, { recursive: true, force: true });
  }

  async #checkDeletable({ id, address, home, isMounted }: Mount): Promise<void> {
    const refusal = (reason: string) => new MailhouseError('refused', `${reason}, so Mailhouse won't delete it`);
    if (isMounted) throw refusal(`the mail of ${address} was mounted`);
    const sharer = (await this.surroundings.mounts.all()).find((other) => other.id !== id && liesWithin(other, home));
    if (sharer) throw refusal(`${sharer.address} has mounted that mail`);
  }
}
