import { ActionMenu } from '../../controls/action-menu.tsx';
import { useActions } from '../../controls/actions/actions.ts';
import { useFolderActions } from './folder-actions.ts';

/** The menu above a folder's list. */
export default function FolderMenu({ folder }: { folder: string }) {
  const actions = useFolderActions(folder);
  useActions(actions.map((action) => ({ id: action.title, ...action })));
  return <ActionMenu label="Folder actions" actions={actions} />;
}
