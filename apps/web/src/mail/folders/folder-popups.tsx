import { ContextMenu } from '../../controls/context-menu.tsx';
import type { MenuPlace } from '../../controls/menu-place.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { makeFolder, renameFolder, useFolderActions } from './folder-actions.ts';
import { FolderNameDialog } from './folder-name-dialog.tsx';
import { folderMenu, nameQuestion } from './open-popups.ts';

/** A folder's context menu, and the dialog that it or the menu above the list opens. */
export default function FolderPopups() {
  const mail = useMail();
  const menu = useObserved(folderMenu);
  const asked = useObserved(nameQuestion);
  if (menu) return <FolderContextMenu {...menu} />;
  if (!asked) return null;
  const { renamed } = asked;
  const choose = (name: string) => (renamed ? renameFolder(mail, renamed, name) : makeFolder(mail, name));
  return <FolderNameDialog renamed={renamed} choose={choose} close={() => nameQuestion.set(undefined)} />;
}

function FolderContextMenu({ folder, place }: { folder: string; place: MenuPlace }) {
  const label = `The folder ${folderTitle(useLayout(), folder)}`;
  const actions = useFolderActions(folder);
  return <ContextMenu label={label} place={place} groups={[actions]} close={() => folderMenu.set(undefined)} />;
}
