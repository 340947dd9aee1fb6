import { Autocomplete } from '@base-ui/react/autocomplete';
import { type ReactNode, useState } from 'react';
import pane from './pane.module.css';
import popup from './popup.module.css';

interface Props {
  /** What is picked, in the singular. */
  label: string;
  placeholder: string;
  names: readonly string[];
  /** Why what was typed can't be a new name. Without it, only `names` can be picked. */
  faultOf?(name: string): string | undefined;
  draw(name: string, isNew: boolean): ReactNode;
  pick(name: string): void;
}

/** Finds a name as it is typed, or takes a new one. */
export function Picker({ label, placeholder, names, faultOf, draw, pick }: Props) {
  const [typed, setTyped] = useState('');
  const wanted = typed.trim().replace(/^\+/, '');
  const rank = (name: string) => Number(name === wanted) + Number(name.startsWith(wanted));
  const shown = names
    .filter((name) => name.toLowerCase().includes(wanted.toLowerCase()))
    .sort((a, b) => rank(b) - rank(a));
  const isNew = faultOf !== undefined && wanted !== '' && !names.includes(wanted);
  const fault = isNew ? faultOf(wanted) : undefined;
  if (isNew && !fault) shown.push(wanted);

  const take = (name: string) => {
    setTyped('');
    pick(name);
  };

  return (
    <Autocomplete.Root
      open
      inline
      items={shown}
      filter={null}
      value={typed}
      onValueChange={(value, { reason }) => setTyped(reason === 'item-press' ? '' : value)}
      autoHighlight="always"
      keepHighlight
    >
      <Autocomplete.Input className={pane.input} aria-label={label} placeholder={placeholder} autoCapitalize="none" />
      <Autocomplete.List className={popup.choices} aria-label={`${label}s`}>
        {(name: string) => (
          <Autocomplete.Item key={name} value={name} className={popup.item} onClick={() => take(name)}>
            {draw(name, isNew && name === wanted)}
          </Autocomplete.Item>
        )}
      </Autocomplete.List>
      {shown.length === 0 && wanted !== '' && <p role="alert">{fault ?? `No ${label.toLowerCase()} has that name.`}</p>}
    </Autocomplete.Root>
  );
}
