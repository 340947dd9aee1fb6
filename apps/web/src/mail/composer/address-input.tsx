import { type ComponentProps, type KeyboardEvent, useEffect, useState } from 'react';
import popup from '../../controls/popup.module.css';
import type { Suggestion } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import styles from './draft-fields.module.css';

interface Props extends ComponentProps<'input'> {
  id: string;
  value: string;
  change(value: string): void;
}

/** Where the last address of a list starts. A comma between quotes is part of a name. */
function lastStart(list: string): number {
  const commas = [...list.matchAll(/"(?:[^"\\]|\\.)*"?|,/g)].filter(([match]) => match === ',');
  return (commas.at(-1)?.index ?? -1) + 1;
}

/** An address list as plain text, whose last entry completes from aliases and past correspondents. */
export function AddressInput({ change, ...input }: Props) {
  const mail = useMail();
  const { id, value } = input;
  const [typed, setTyped] = useState('');
  const [found, setFound] = useState<{ typed: string; suggestions: Suggestion[] }>();
  const [active, setActive] = useState(0);
  useEffect(() => {
    if (typed === '') return;
    let isWanted = true;
    void mail.suggest(typed).then((suggestions) => {
      if (!isWanted) return;
      setFound({ typed, suggestions });
      // An address that was typed in full is swapped for a similar one only when the arrows choose that.
      setActive(typed.includes('@') ? -1 : 0);
    });
    return () => {
      isWanted = false;
    };
  }, [mail, typed]);

  const suggestions = typed === '' ? [] : (found?.suggestions ?? []);
  const accept = (text: string) => {
    const before = value.slice(0, lastStart(value));
    change(`${before}${before && ' '}${text}, `);
    setTyped('');
    setFound(undefined);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const { key, shiftKey, ctrlKey, metaKey, nativeEvent } = event;
    if (nativeEvent.isComposing || ctrlKey || metaKey) return;
    const { length } = suggestions;
    const chosen = found?.typed === typed ? suggestions[active]?.text : undefined;
    const last = value.slice(lastStart(value)).trim();
    if (key === 'ArrowDown' && length > 0) setActive((active + 1) % length);
    else if (key === 'ArrowUp' && length > 0) setActive((Math.max(active, 0) + length - 1) % length);
    else if (key === 'Escape' && length > 0) setTyped('');
    else if (key === 'Tab' && !shiftKey && chosen) accept(chosen);
    else if (key === 'Enter' && last !== '') accept(chosen ?? last);
    else return;
    event.preventDefault();
  };

  const isOpen = suggestions.length > 0;
  return (
    <>
      <input
        {...input}
        aria-autocomplete="list"
        aria-controls={isOpen ? `${id}-suggestions` : undefined}
        aria-activedescendant={isOpen && active >= 0 ? `${id}-${active}` : undefined}
        onChange={({ target: { value, selectionStart } }) => {
          change(value);
          setTyped(selectionStart === value.length ? value.slice(lastStart(value)).trim().slice(0, 200) : '');
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setTyped('')}
      />
      {isOpen && (
        <div
          id={`${id}-suggestions`}
          className={`${popup.menu} ${styles.suggestions}`}
          role="listbox"
          aria-label="Suggestions"
        >
          {suggestions.map((suggestion, index) => (
            <div
              key={suggestion.text}
              id={`${id}-${index}`}
              className={popup.item}
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              data-highlighted={index === active || undefined}
              onMouseDown={(event) => {
                // The field keeps the focus.
                event.preventDefault();
                accept(suggestion.text);
              }}
            >
              <bdi>{suggestion.text}</bdi>
              {suggestion.expansion && <small>{suggestion.expansion}</small>}
            </div>
          ))}
        </div>
      )}
    </>
  );
}
