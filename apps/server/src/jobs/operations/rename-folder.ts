import { caseless } from '@mailhouse/core/names/typed-names';
import { withFolderRenamed } from '@mailhouse/core/search/renamed-folder';
import { nameAfter } from '@mailhouse/core/sync/folder-name';
import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import { folderFor } from '@mailhouse/core/sync/roles';
import type { Mount } from '@mailhouse/mailbox/values';
import { sentFolderFault } from '../../mailboxes/records/folder-roles.ts';
import type { Services } from '../services.ts';

type Renaming = Extract<Operation, { type: 'rename-folder' }>;

/** Renames a folder, and all in the database that names it. Safe to repeat after a crash. */
export function renameFolder(services: Services, mount: Mount, operation: Renaming): Promise<Outcome> {
  const { locks, mounts, mailboxes, folderRoles, renames, snoozes, accounts, savedSearches } = services;
  const { id, folder, to } = operation;
  const rename = async () => {
    const { layout, folders } = await folderRoles.overview(mount);
    const problem = sentFolderFault(nameAfter(folderFor(layout, 'sent'), operation));
    if (problem) return { id, problem };
    const outcome = await mailboxes.of(await mounts.get(mount.id)).apply(operation);
    if (outcome.problem) return outcome;
    await folderRoles.follow(mount, layout, operation);
    await snoozes.rename(mount, operation);
    const hasNamesake = folders.some((name) => name !== folder && caseless(name) === caseless(folder));
    const owner = await accounts.ownerOf(mount.id);
    if (owner) await savedSearches.rewrite(owner, (query) => withFolderRenamed(query, { folder, to, hasNamesake }));
    mailboxes.announce(mount.id);
    return outcome;
  };
  // The rules and the roles are edited under the same lock.
  return locks.alone(`editing ${mount.id}`, () => renames.during(mount, operation, rename));
}
