import { Autocomplete } from '@base-ui/react/autocomplete';
import { Dialog } from '@base-ui/react/dialog';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { FolderInput, FolderPlus } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../controls/button.tsx';
import pane from '../controls/pane.module.css';
import popup from '../controls/popup.module.css';
import { flatten, folderTree } from './folder-tree.ts';

interface Props {
  state: MailState;
  /** The folder that the message is in. */
  except: string;
  choose(folder: string): void;
}

export function FolderPicker(props: Props) {
  return (
    <Dialog.Root>
      <Dialog.Trigger render={<Button icon={FolderInput} label="Refile" />} />
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={popup.dialog}>
          <Dialog.Title>Refile to</Dialog.Title>
          <Choices {...props} />
          <div className={popup.buttons}>
            <Dialog.Close render={<Button look="outline">Cancel</Button>} />
          </div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

function Choices({ state, except, choose }: Props) {
  const [typed, setTyped] = useState('');
  const wanted = typed.trim().replace(/^\+/, '');
  const folders = new Map(flatten(folderTree(state)).map((node) => [node.name, node]));
  const names = [...folders.keys()]
    .filter((name) => name !== except && name.toLowerCase().includes(wanted.toLowerCase()))
    .sort((a, b) => Number(b === wanted) - Number(a === wanted));
  if (wanted !== '' && !folders.has(wanted)) names.push(wanted);

  return (
    <Autocomplete.Root
      open
      inline
      items={names}
      filter={null}
      value={typed}
      onValueChange={setTyped}
      autoHighlight="always"
      keepHighlight
    >
      <Autocomplete.Input className={pane.input} aria-label="Folder" placeholder="Find a folder, or name a new one" />
      <Autocomplete.List className={popup.choices} aria-label="Folders">
        {(name: string) => {
          const Icon = folders.get(name)?.icon ?? FolderPlus;
          return (
            <Autocomplete.Item key={name} value={name} className={popup.item} onClick={() => choose(name)}>
              <Icon />
              {folders.has(name) ? name : `New folder “${name}”`}
            </Autocomplete.Item>
          );
        }}
      </Autocomplete.List>
    </Autocomplete.Root>
  );
}
