import { type KeyboardEvent, useEffect, useId, useState } from 'react';
import { type Completion, completionsAt } from './completion.ts';
import styles from './studio.module.css';
import type { Fault } from './use-preview.ts';

interface Props {
  text: string;
  isMhl: boolean;
  fault: Fault | undefined;
  change(text: string): void;
}

/** The text before a fault, the word that it is in, and the rest. */
function splitAt(text: string, { position }: Fault): [string, string, string] {
  if (!position) return [text, '', ''];
  const lines = text.split('\n');
  const lead = [...(lines[position.line - 1] ?? '')].slice(0, (position.column ?? 1) - 1).join('');
  const before = [...lines.slice(0, position.line - 1), lead].join('\n');
  const [word = ''] = /^(?:[\w-]+|.)/u.exec(text.slice(before.length)) ?? [];
  return [before, word || ' ', text.slice(before.length + word.length)];
}

/** A text area over a copy of its text, which carries the mark of a fault and gives the height. */
export function FormEditor({ text, isMhl, fault, change }: Props) {
  const id = useId();
  // Only typing offers completions, so that the arrow keys and Tab are otherwise the browser's.
  const [typedTo, setTypedTo] = useState<number>();
  const [chosen, setChosen] = useState(0);
  const completions = typedTo === undefined ? [] : completionsAt(text.slice(0, typedTo), isMhl);
  useEffect(() => {
    document.getElementById(`${id}-${chosen}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, chosen]);

  const complete = ({ rest }: Completion) => {
    // Unlike a change of the value, this is a step that the browser can undo.
    if (rest !== '') document.execCommand('insertText', false, rest);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const completion = completions[chosen];
    if (!completion) return;
    if (event.key === 'ArrowDown') setChosen((chosen + 1) % completions.length);
    else if (event.key === 'ArrowUp') setChosen((chosen || completions.length) - 1);
    else if (event.key === 'Escape') setTypedTo(undefined);
    else if (event.key === 'Tab' && !event.shiftKey && completion.rest !== '') complete(completion);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  const [before, marked, after] = fault ? splitAt(text, fault) : [text, '', ''];
  const { position } = fault ?? {};
  return (
    <div>
      <div className={styles.editor}>
        <pre aria-hidden>
          {before}
          {marked && <mark>{marked}</mark>}
          {after}
          {'\n'}
        </pre>
        <textarea
          aria-label="Form text"
          aria-invalid={fault !== undefined}
          aria-describedby={`${id}-fault`}
          aria-autocomplete="list"
          aria-controls={completions.length > 0 ? id : undefined}
          aria-activedescendant={completions[chosen] && `${id}-${chosen}`}
          autoCapitalize="off"
          autoCorrect="off"
          spellCheck={false}
          value={text}
          onChange={({ target }) => {
            change(target.value);
            setTypedTo(target.selectionStart);
            setChosen(0);
          }}
          onSelect={({ currentTarget }) => setTypedTo((at) => (at === currentTarget.selectionStart ? at : undefined))}
          onBlur={() => setTypedTo(undefined)}
          onKeyDown={onKeyDown}
        />
      </div>
      <div className={styles.below}>
        <p id={`${id}-fault`} className={styles.fault} aria-live="polite">
          {fault && `${position ? `Line ${position.line}, column ${position.column ?? 1}: ` : ''}${fault.reason}`}
        </p>
        {completions.length > 0 && (
          <div id={id} className={styles.completions} role="listbox" aria-label="Completions">
            {completions.map((completion, at) => (
              // biome-ignore lint/a11y/useKeyWithClickEvents: the text area has the focus and takes the keys
              // biome-ignore lint/a11y/useFocusableInteractive: it points here with aria-activedescendant
              <div
                key={completion.usage}
                id={`${id}-${at}`}
                role="option"
                aria-selected={at === chosen}
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => complete(completion)}
              >
                <code>{completion.usage}</code> <span>{completion.help}</span>
              </div>
            ))}
          </div>
        )}
      </div>
    </div>
  );
}
