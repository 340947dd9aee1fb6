import { Autocomplete } from '@base-ui/react/autocomplete';
import { Ban } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { closestFirst } from '../platform/text/closeness.ts';
import pane from './pane.module.css';
import styles from './picker.module.css';
import popup from './popup.module.css';

interface Choice {
  name: string;
  title: string;
  /** Other words that find it. */
  also?: string;
}

interface Props {
  /** What is picked, in the singular. */
  label: string;
  placeholder: string;
  choices: readonly Choice[];
  /** The name that a whole text stands for, which may be new, or why it can't be picked. Undefined if it is neither. */
  meant(typed: string): { name: string } | { fault: string } | undefined;
  draw(name: string, isNew: boolean): ReactNode;
  /** Shown quietly at the end of a line. */
  hintFor?(name: string): string | false;
  pick(name: string): void;
}

/** Stands for text that can't be picked. No name has a control character. */
const REFUSED = '\n';

/** Finds a name as it is typed. What was typed always comes first, so that Enter never takes a longer name in its place. */
export function Picker({ label, placeholder, choices, meant, draw, hintFor, pick }: Props) {
  const [typed, setTyped] = useState('');
  const wanted = typed.trim();
  const whole = wanted === '' ? undefined : meant(wanted);
  const fault = whole && 'fault' in whole ? whole.fault : undefined;
  const first = whole ? ['name' in whole ? whole.name : REFUSED] : [];
  const found = closestFirst(wanted.replace(/^\+/, ''), choices).map(({ name }) => name);
  const shown = [...new Set([...first, ...found])];
  const known = new Set(choices.map(({ name }) => name));

  const take = (name: string) => {
    if (name === REFUSED) return;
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
      onValueChange={(value, { reason }) => reason !== 'item-press' && setTyped(value)}
      autoHighlight="always"
      keepHighlight
    >
      <Autocomplete.Input className={pane.input} aria-label={label} placeholder={placeholder} autoCapitalize="none" />
      <Autocomplete.List className={popup.choices} aria-label={`${label}s`}>
        {(name: string) => (
          <Autocomplete.Item key={name} value={name} className={popup.item} onClick={() => take(name)}>
            {name === REFUSED ? (
              <>
                <Ban />
                <bdi className={styles.refused}>{wanted}</bdi>
              </>
            ) : (
              <>
                {draw(name, !known.has(name))}
                <code className={styles.hint}>{hintFor?.(name)}</code>
              </>
            )}
          </Autocomplete.Item>
        )}
      </Autocomplete.List>
      {(fault || (shown.length === 0 && wanted !== '')) && (
        <p role="alert">{fault ?? `No ${label.toLowerCase()} has that name.`}</p>
      )}
    </Autocomplete.Root>
  );
}
