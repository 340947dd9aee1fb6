import { isFixedFolder } from '@mailhouse/core/sync/folder-name';
import { isEmptyFolder } from '@mailhouse/core/sync/folder-reducer';
import { FolderMinus, FolderPen, FolderPlus, ListOrdered } from 'lucide-react';
import { useState } from 'react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { useActions } from '../../controls/actions/actions.ts';
import { notify } from '../../platform/notices/notices.ts';
import { navigate } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import { FolderNameDialog } from './folder-name-dialog.tsx';

export default function FolderMenu({ folder }: { folder: string }) {
  const mail = useMail();
  const [asked, setAsked] = useState<'new' | 'rename'>();
  const exists = useMailState(({ folders }) => folders.has(folder));
  const isFixed = useMailState(({ layout }) => isFixedFolder(layout, folder));

  const make = (name: string) => {
    mail.changeFolder({ type: 'make-folder', folder: name });
    navigate({ folder: name });
  };
  const rename = (to: string) => {
    mail.changeFolder({ type: 'rename-folder', folder, to });
    navigate({ folder: to }, { replace: true });
  };
  const pack = () => {
    mail.changeFolder({ type: 'pack-folder', folder });
    notify({ text: `The messages of ${folder} are numbered from 1.` });
  };
  const remove = () => {
    if (!isEmptyFolder(mail.state, folder)) {
      notify({ text: `Only an empty folder can be removed. Delete or refile what ${folder} holds first.` });
      return;
    }
    mail.changeFolder({ type: 'remove-folder', folder });
    navigate({}, { replace: true });
    notify({ text: `Removed ${folder}.`, action: { label: 'Undo', run: () => make(folder) } });
  };

  const isFree = exists && !isFixed;
  const items = [
    { title: 'New folder…', icon: FolderPlus, run: () => setAsked('new'), isOffered: true },
    { title: 'Rename…', icon: FolderPen, run: () => setAsked('rename'), isOffered: isFree },
    { title: 'Pack the numbers', icon: ListOrdered, run: pack, isOffered: exists },
    { title: 'Remove the folder', icon: FolderMinus, run: remove, isOffered: isFree },
  ].filter(({ isOffered }) => isOffered);
  useActions(items.map(({ title, run }) => ({ id: title, title, run })));
  return (
    <>
      <ActionMenu label="Folder actions" actions={items} />
      {asked && (
        <FolderNameDialog
          renamed={asked === 'rename' ? folder : undefined}
          choose={asked === 'rename' ? rename : make}
          close={() => setAsked(undefined)}
        />
      )}
    </>
  );
}
