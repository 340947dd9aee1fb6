import { type ComponentProps, useId } from 'react';
import { useObserved } from '../platform/state/observable.ts';
import { useMail } from '../replica/mail-context.ts';
import { Field } from './settings-form.tsx';
import { Choice } from './settings-group.tsx';

function useFolderNames(): string[] {
  return [...(useObserved(useMail().replica.snapshot).mail?.folders.keys() ?? [])].sort();
}

/** For a folder that may be new. */
export function FolderField(props: ComponentProps<typeof Field>) {
  const id = useId();
  return (
    <>
      <Field list={id} autoCapitalize="none" {...props} />
      <datalist id={id}>
        {useFolderNames().map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}

export function FolderChoice(props: Omit<ComponentProps<typeof Choice>, 'options'>) {
  return <Choice options={useFolderNames().map((name) => [name, name])} {...props} />;
}
