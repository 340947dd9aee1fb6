import { everydayName } from '@mailhouse/core/names/typed-names';
import { folderNameFault } from '@mailhouse/core/sync/folder-name';
import { Check, Folder, FolderPlus } from 'lucide-react';
import { Picker } from '../../controls/picker.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { destinationMeant, knownFolders } from '../../platform/text/meant-names.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { flatten, folderTree } from './folder-tree.ts';

interface Props {
  /** The folder that the messages are in. */
  except?: string;
  mayBeNew?: boolean;
  ticked?: readonly string[];
  pick(folder: string): void;
}

export function FolderPicker({ except, mayBeNew, ticked = [], pick }: Props) {
  const isMhView = useIsMhView();
  const layout = useLayout();
  const state = { layout, folders: useMailState(({ folders }) => folders) };
  const icons = new Map(flatten(folderTree(state)).map(({ name, icon }) => [name, icon]));
  const names = [...new Set([...icons.keys(), ...knownFolders(state), ...ticked])];
  const titleOf = (name: string) => folderTitle(layout, name);
  const meant = (typed: string) => {
    const name = destinationMeant(state, typed);
    if (name === except) return { fault: 'That is where it is.' };
    if (names.includes(name)) return { name };
    if (!mayBeNew || name === '') return undefined;
    const fault = folderNameFault(name);
    return fault ? { fault: asSentence(fault) } : { name };
  };
  return (
    <Picker
      label="Folder"
      placeholder={mayBeNew ? 'Find a folder, or name a new one' : 'Find a folder'}
      choices={names
        .filter((name) => name !== except)
        .map((name) => ({ name, title: titleOf(name), also: `${name}, ${everydayName(layout, name)}` }))}
      meant={meant}
      pick={pick}
      hintFor={(name) => isMhView && titleOf(name) !== name && `+${name}`}
      draw={(name, isNew) => {
        const Icon = isNew ? FolderPlus : (icons.get(name) ?? Folder);
        return (
          <>
            {ticked.includes(name) ? <Check role="img" aria-label="Chosen" /> : <Icon />}
            <bdi>{isNew ? `New folder “${titleOf(name)}”` : titleOf(name)}</bdi>
          </>
        );
      }}
    />
  );
}
