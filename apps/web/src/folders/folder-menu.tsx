import { Menu } from '@base-ui/react/menu';
import { isFixedFolder } from '@mailhouse/core/sync/folder-name';
import { isEmptyFolder } from '@mailhouse/core/sync/folder-reducer';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { Ellipsis, FolderMinus, FolderPen, FolderPlus, ListOrdered } from 'lucide-react';
import { useState } from 'react';
import { useActions } from '../actions/actions.ts';
import { Button } from '../controls/button.tsx';
import popup from '../controls/popup.module.css';
import { navigate } from '../navigation/route.ts';
import { notify } from '../notices/notices.ts';
import { useMail } from '../replica/mail-context.ts';
import { FolderNameDialog } from './folder-name-dialog.tsx';

export default function FolderMenu({ state, folder }: { state: MailState; folder: string }) {
  const mail = useMail();
  const [asked, setAsked] = useState<'new' | 'rename'>();
  const exists = state.folders.has(folder);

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
    if (!isEmptyFolder(state, folder)) {
      notify({ text: `Only an empty folder can be removed. Delete or refile what ${folder} holds first.` });
      return;
    }
    mail.changeFolder({ type: 'remove-folder', folder });
    navigate({}, { replace: true });
    notify({ text: `Removed ${folder}.`, action: { label: 'Undo', run: () => make(folder) } });
  };

  const isFree = exists && !isFixedFolder(state.layout, folder);
  const items = [
    { label: 'New folder…', Icon: FolderPlus, run: () => setAsked('new'), isOffered: true },
    { label: 'Rename…', Icon: FolderPen, run: () => setAsked('rename'), isOffered: isFree },
    { label: 'Pack the numbers', Icon: ListOrdered, run: pack, isOffered: exists },
    { label: 'Remove the folder', Icon: FolderMinus, run: remove, isOffered: isFree },
  ];
  useActions(items.flatMap(({ label, run, isOffered }) => (isOffered ? { id: label, title: label, run } : [])));
  return (
    <>
      <Menu.Root>
        <Menu.Trigger render={<Button icon={Ellipsis} label="Folder actions" />} />
        <Menu.Portal>
          <Menu.Positioner align="end" sideOffset={4}>
            <Menu.Popup className={popup.menu}>
              {items
                .filter(({ isOffered }) => isOffered)
                .map(({ label, Icon, run }) => (
                  <Menu.Item key={label} className={popup.item} onClick={run}>
                    <Icon />
                    {label}
                  </Menu.Item>
                ))}
            </Menu.Popup>
          </Menu.Positioner>
        </Menu.Portal>
      </Menu.Root>
      {asked && (
        <FolderNameDialog
          state={state}
          renamed={asked === 'rename' ? folder : undefined}
          choose={asked === 'rename' ? rename : make}
          close={() => setAsked(undefined)}
        />
      )}
    </>
  );
}
