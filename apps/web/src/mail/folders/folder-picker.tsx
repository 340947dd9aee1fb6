import { folderNameFault } from '@mailhouse/core/sync/folder-name';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { Check, FolderPlus } from 'lucide-react';
import { Picker } from '../../controls/picker.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { flatten, folderTree } from './folder-tree.ts';

interface Props {
  state: MailState;
  /** The folder that the messages are in. */
  except?: string;
  mayBeNew?: boolean;
  ticked?: readonly string[];
  pick(folder: string): void;
}

export function FolderPicker({ state, except, mayBeNew, ticked = [], pick }: Props) {
  const icons = new Map(flatten(folderTree(state)).map(({ name, icon }) => [name, icon]));
  const faultOf = (name: string) => {
    const fault = name === except ? 'that is where it is' : folderNameFault(name);
    return fault && asSentence(fault);
  };
  return (
    <Picker
      label="Folder"
      placeholder={mayBeNew ? 'Find a folder, or name a new one' : 'Find a folder'}
      names={[...new Set([...icons.keys(), ...ticked])].filter((name) => name !== except)}
      faultOf={mayBeNew ? faultOf : undefined}
      pick={pick}
      draw={(name, isNew) => {
        const Icon = icons.get(name) ?? FolderPlus;
        return (
          <>
            {ticked.includes(name) ? <Check role="img" aria-label="Chosen" /> : <Icon />}
            {isNew ? `New folder “${name}”` : name}
          </>
        );
      }}
    />
  );
}
