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
      setActive(0);
    });
    return () => {
      isWanted = false;
    };
  }, [mail, typed]);

  const suggestions = typed === '' ? [] : (found?.suggestions ?? []);
  const accept = ({ text }: Suggestion) => {
    const before = value.slice(0, lastStart(value));
    change(`${before}${before && ' '}${text}, `);
    setTyped('');
    setFound(undefined);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const chosen = suggestions[active];
    if (!chosen || event.nativeEvent.isComposing || event.ctrlKey || event.metaKey) return;
    const step = { ArrowDown: 1, ArrowUp: suggestions.length - 1 }[event.key];
    // Tab must not swap an address that was typed in full for a similar one.
    const isAccepting = event.key === 'Enter' || (event.key === 'Tab' && !event.shiftKey && !typed.includes('@'));
    if (step !== undefined) setActive((active + step) % suggestions.length);
    else if (event.key === 'Escape') setTyped('');
    else if (isAccepting && found?.typed === typed) accept(chosen);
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
        aria-activedescendant={isOpen ? `${id}-${active}` : undefined}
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
                accept(suggestion);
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
