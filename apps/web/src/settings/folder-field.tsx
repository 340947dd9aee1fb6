import { type ComponentProps, useId } from 'react';
import { useIsMhView } from '../platform/appearance/view.ts';
import { knownFolders } from '../platform/text/meant-names.ts';
import { folderTitle } from '../platform/text/titles.ts';
import { useLayout, useMailState } from '../replica/use-mail-state.ts';
import { Field } from './settings-form.tsx';
import { Choice } from './settings-group.tsx';

function useFolders() {
  useIsMhView();
  const layout = useLayout();
  const folders = useMailState((state) => state.folders);
  return knownFolders({ layout, folders })
    .map((name) => ({ name, title: folderTitle(layout, name), exists: folders.has(name) }))
    .sort((a, b) => a.title.localeCompare(b.title));
}

/** For a folder that may be new. It holds text, and `folderMeant` gives the folder. */
export function FolderField(props: ComponentProps<typeof Field>) {
  const id = useId();
  return (
    <>
      <Field list={id} autoCapitalize="none" {...props} />
      <datalist id={id}>
        {useFolders().map(({ name, title }) => (
          <option key={name} value={title} />
        ))}
      </datalist>
    </>
  );
}

export function FolderChoice(props: Omit<ComponentProps<typeof Choice>, 'options'>) {
  const existing = useFolders().filter(({ exists }) => exists);
  return <Choice options={existing.map(({ name, title }) => [name, title])} {...props} />;
}
