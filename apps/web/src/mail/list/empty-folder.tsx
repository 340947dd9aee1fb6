import { type Role, roleOf } from '@mailhouse/core/sync/roles';
import { FolderX, Inbox } from 'lucide-react';
import { Placeholder } from '../../controls/placeholder.tsx';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import { linkTo } from '../../platform/routes/route.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { ROLE_ICONS } from '../folders/folder-tree.ts';

const WORDS: Record<Role, [title: string, hint: string]> = {
  inbox: ['No messages', 'New mail shows here as soon as it arrives.'],
  drafts: ['No drafts', 'A message that you have begun waits here until you send it.'],
  sent: ['No sent mail', 'A copy of each message that you send is kept here.'],
  archive: ['Nothing is archived', 'Archive a message to take it out of the inbox and keep it.'],
  snoozed: ['Nothing is snoozed', 'A snoozed message waits here, and comes back at the time you chose.'],
  junk: ['No junk', 'Unwanted mail that is moved here stays out of your way.'],
  trash: ['The trash is empty', 'A message that you delete comes here first.'],
};

/** Stands in for the list of a folder without messages. One with a role is there even before its directory is. */
export function EmptyFolder({ folder }: { folder: string }) {
  const isMhView = useIsMhView();
  const role = roleOf(useLayout(), folder);
  const exists = useMailState(({ folders }) => folders.has(folder));
  if (!exists && !role) {
    return (
      <Placeholder icon={FolderX} title="There is no such folder">
        <a {...linkTo({})}>Go to the inbox</a>
      </Placeholder>
    );
  }
  const plain = say('Mail that you move here shows at once.', 'Mail that is delivered or refiled here shows at once.');
  const [title, hint] = role && !isMhView ? WORDS[role] : ['No messages', plain];
  return (
    <Placeholder icon={role ? ROLE_ICONS[role] : Inbox} title={title}>
      <p>{hint}</p>
    </Placeholder>
  );
}
