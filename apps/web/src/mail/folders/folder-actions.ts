import { isFixedFolder, isWithin } from '@mailhouse/core/sync/folder-name';
import { isEmptyFolder } from '@mailhouse/core/sync/folder-reducer';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { roleOf } from '@mailhouse/core/sync/roles';
import { FolderMinus, FolderPen, FolderPlus, ListOrdered, MailOpen } from 'lucide-react';
import { sentenceOf } from '../../platform/api/api.ts';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { currentRoute, navigate } from '../../platform/routes/route.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import type { Mail } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { perform } from '../triage/jobs.ts';
import { fetchTargets, targetsOf } from '../triage/selection.ts';
import { markSteps } from '../triage/steps.ts';
import { nameQuestion } from './open-popups.ts';

export function makeFolder(mail: Mail, folder: string): void {
  mail.changeFolder({ type: 'make-folder', folder });
  navigate({ folder }, { replace: currentRoute().view === 'folders' });
}

export function renameFolder(mail: Mail, folder: string, to: string): void {
  mail.changeFolder({ type: 'rename-folder', folder, to });
  const { folder: shown, ...rest } = currentRoute();
  if (shown && isWithin(shown, folder))
    navigate({ ...rest, folder: to + shown.slice(folder.length) }, { replace: true });
}

function removeFolder(mail: Mail, folder: string): void {
  const title = folderTitle(mail.state.layout, folder);
  if (!isEmptyFolder(mail.state, folder)) {
    notify({
      text: `Only an empty folder can be removed. Delete or ${say('move', 'refile')} what ${title} holds first.`,
    });
    return;
  }
  mail.changeFolder({ type: 'remove-folder', folder });
  if (currentRoute().folder === folder) navigate({}, { replace: true });
  notify({ text: `Removed ${title}.`, action: { label: 'Undo', run: () => makeFolder(mail, folder) } });
}

function packFolder(mail: Mail, folder: string): void {
  mail.changeFolder({ type: 'pack-folder', folder });
  notify({ text: `The messages of ${folderTitle(mail.state.layout, folder)} are numbered from 1.` });
}

/** The server names the unseen messages whose rows are not on this device. */
async function markAllSeen(mail: Mail, folder: string): Promise<void> {
  const { layout, folders, listings } = mail.state;
  const held = [...(listings.get(folder)?.rows.values() ?? [])].filter((row) => isUnseen(layout, row));
  const isWhole = held.length >= (folders.get(folder)?.unseen ?? 0);
  try {
    const targets = isWhole
      ? targetsOf(mail, held)
      : await mail.replica.pushed().then(() => fetchTargets(mail, { folder }));
    const told = (count: number) => `Marked ${counted(count, 'message')} ${say('read', 'seen')}.`;
    await perform(mail.replica, 'Marking', markSteps(targets, layout.unseen, false), told);
  } catch (error) {
    notify({ text: `Nothing was marked. ${sentenceOf(error)}` });
  }
}

/** What can be done to a folder, for its menus and the command bar alike. */
export function useFolderActions(folder: string) {
  const mail = useMail();
  const layout = useLayout();
  const exists = useMailState(({ folders }) => folders.has(folder));
  useIsMhView();
  const isFree = exists && !isFixedFolder(layout, folder);
  // The everyday view calls such a folder by its role, whatever its name is.
  const hasRole = roleOf(layout, folder) !== undefined;
  return [
    {
      title: 'New folder…',
      also: 'create a folder, make, add',
      icon: FolderPlus,
      run: () => nameQuestion.set({}),
      isOffered: true,
    },
    {
      title: 'Rename…',
      also: 'rename the folder',
      icon: FolderPen,
      run: () => nameQuestion.set({ renamed: folder }),
      isOffered: isFree,
      isAdvanced: hasRole,
    },
    {
      title: say('Mark all read', 'Mark all seen'),
      also: 'mark all as read, mark all seen, catch up',
      icon: MailOpen,
      run: () => void markAllSeen(mail, folder),
      isOffered: exists,
    },
    {
      title: say('Renumber the messages', 'Pack the numbers'),
      also: 'pack the numbers, renumber',
      icon: ListOrdered,
      run: () => packFolder(mail, folder),
      isOffered: exists,
      isAdvanced: true,
    },
    {
      title: 'Remove the folder',
      also: 'delete the folder',
      icon: FolderMinus,
      run: () => removeFolder(mail, folder),
      isOffered: isFree,
      isAdvanced: hasRole,
    },
  ].filter(({ isOffered }) => isOffered);
}
