import { MailhouseError } from '@mailhouse/core/errors';
import { readFolderName } from '@mailhouse/core/names/folder-spelling';
import type { Changes, Layout, Rename } from '@mailhouse/core/sync/feed';
import { isWithin, nameAfter } from '@mailhouse/core/sync/folder-name';
import { type KnownRoles, knownRolesSchema } from '@mailhouse/core/sync/known-roles';
import { FREE_ROLES, type FreeRole, folderFor, roleOf } from '@mailhouse/core/sync/roles';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Mailboxes } from '../mailboxes.ts';
import type { Mounts } from '../registry/mounts.ts';

/** A mailbox's layout and the names of its folders, at one moment. */
export interface Overview {
  layout: Layout;
  folders: string[];
}

interface Surroundings {
  database: Database;
  locks: Locks;
  mounts: Mounts;
  mailboxes: Mailboxes;
}

/** An Fcc field is split at commas. */
export const sentFolderFault = (folder: string) =>
  folder.includes(',') ? 'The folder for sent mail can’t have a comma in its name.' : undefined;

/** Remembers which folder has each role, so that a role moves only when the user moves it. */
export class FolderRoles {
  constructor(private readonly surroundings: Surroundings) {}

  /** Keeps each role with the folder that has it in `changes`. One whose folder is yet to be made stays open. */
  async keep(mount: Mount, { layout, folders }: Changes): Promise<void> {
    if (!layout) return;
    const isNew = (role: FreeRole | 'drafts') =>
      !mount.roles?.found[role] && folders.some(({ name }) => name === layout[role]);
    const namesDrafts = !layout.assumed.some((line) => line.startsWith('Draft-Folder:'));
    const found = [...(namesDrafts ? [] : ['drafts' as const]), ...FREE_ROLES]
      .filter(isNew)
      .map((role) => [role, layout[role]]);
    if (found.length === 0) return;
    await this.#change(mount, (known) => ({ ...known, found: { ...Object.fromEntries(found), ...known.found } }));
  }

  async overview({ id }: Mount): Promise<Overview> {
    const mount = await this.surroundings.mounts.get(id);
    const changes = await this.surroundings.mailboxes.of(mount).pull({ held: [] });
    if (!changes.layout) throw new MailhouseError('system', 'The mailbox did not say which folders it has.');
    await this.keep(mount, changes);
    return { layout: changes.layout, folders: changes.folders.map(({ name }) => name) };
  }

  /** Returns whether the role has moved. */
  async choose(mount: Mount, role: FreeRole, folder: string): Promise<boolean> {
    const { layout, folders } = await this.overview(mount);
    const held = roleOf(layout, folder);
    const name = readFolderName(folder);
    if (held !== role) {
      if (held) throw new MailhouseError('invalid', `${name} is the ${held} folder, and can have only one role.`);
      if (!folders.includes(folder)) throw new MailhouseError('missing', `There is no folder called ${name}.`);
      const fault = role === 'sent' && sentFolderFault(folder);
      if (fault) throw new MailhouseError('invalid', fault);
    }
    await this.#change(mount, (known) => ({ ...known, chosen: { ...known.chosen, [role]: folder } }));
    this.surroundings.mailboxes.announce(mount.id);
    return held !== role;
  }

  /** `layout` is from before the rename. A form may still have the old name, so the new one counts as chosen. */
  async follow(mount: Mount, layout: Layout, rename: Rename): Promise<void> {
    const moved = FREE_ROLES.filter((role) => isWithin(folderFor(layout, role), rename.folder));
    if (moved.length === 0) return;
    const chosen = Object.fromEntries(moved.map((role) => [role, nameAfter(folderFor(layout, role), rename)]));
    await this.#change(mount, (known) => ({ ...known, chosen: { ...known.chosen, ...chosen } }));
  }

  #change({ id }: Mount, change: (known: KnownRoles) => KnownRoles): Promise<void> {
    const { database, locks } = this.surroundings;
    return locks.alone(`roles ${id}`, async () => {
      const { roles } = await database.mailbox.findUniqueOrThrow({ where: { id }, select: { roles: true } });
      // The names may be an agent's, which can say anything.
      const changed = knownRolesSchema.parse(change(knownRolesSchema.parse(JSON.parse(roles))));
      await database.mailbox.updateMany({ where: { id }, data: { roles: JSON.stringify(changed) } });
    });
  }
}
