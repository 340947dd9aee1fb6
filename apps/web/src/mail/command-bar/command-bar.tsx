import { Dialog } from '@base-ui/react/dialog';
import { ChevronRight, CornerDownLeft, Folder, Search, TextCursorInput, X } from 'lucide-react';
import { type KeyboardEvent, useEffect, useId, useRef, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import popup from '../../controls/popup.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { navigate } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import styles from './command-bar.module.css';
import { type Suggestion, suggestionsFor } from './suggestions.ts';
import { Transcript } from './transcript.tsx';
import { useAllActions } from './use-all-actions.ts';
import { useCommandLine } from './use-command-line.ts';

const ICONS = {
  run: CornerDownLeft,
  action: ChevronRight,
  folder: Folder,
  search: Search,
  completion: TextCursorInput,
};

export function CommandBar({ close }: { close(): void }) {
  useLayer(close);
  const isMhView = useIsMhView();
  const state = useMailState((whole) => whole);
  const { console, entries, folder, cur, isBusy, asked, answer, run, look } = useCommandLine(close);
  const { history, catalogue } = useObserved(console.record);
  const forms = useObserved(useMail().forms).set?.forms.map(({ name }) => name) ?? [];
  const actions = useAllActions();
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  // `seen` is what was in view when the line was begun, and `back` how far up the history it is.
  const [{ line, seen, back }, setTyped] = useState(() => ({ line: '', seen: look(), back: 0 }));
  const [chosen, setChosen] = useState(0);
  const type = (text: string, back = 0) => {
    setTyped({ line: text, seen: line === '' ? look() : seen, back });
    setChosen(0);
  };

  const [hasRun, setHasRun] = useState(false);
  const isQuiet = asked !== undefined || (hasRun && line === '');
  const suggestions = isQuiet ? [] : suggestionsFor(line, { state, folder, actions, catalogue, forms });
  const isCommand =
    isMhView || asked !== undefined || catalogue.some(({ name }) => line.trimStart().startsWith(`${name} `));
  useEffect(() => {
    document.getElementById(`${id}-${chosen}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, chosen]);

  const take = (suggestion: Suggestion | undefined) => {
    if (suggestion?.kind === 'completion') type(suggestion.line);
    else if (suggestion?.kind === 'run' && !isBusy) {
      run(suggestion.title, seen);
      setHasRun(true);
      type('');
    } else if (suggestion && suggestion.kind !== 'run') {
      close();
      // Once the focus is back where it was, so that the action may move it.
      setTimeout(suggestion.run);
    }
  };
  const reply = () => {
    if (asked && /^(?:y|yes|n|no)$/i.test(line.trim())) answer(asked, /y/i.test(line));
    type('');
  };
  const recall = (steps: number) =>
    steps <= history.length && type(steps === 0 ? '' : (history.at(-steps) ?? ''), steps);
  const onKeyDown = (event: KeyboardEvent) => {
    const completion = [suggestions[chosen], ...suggestions].find((each) => each?.kind === 'completion');
    const keys: Record<string, (() => unknown) | false> = {
      Enter: asked ? reply : () => take(suggestions[chosen]),
      Tab: !event.shiftKey && line !== '' && completion !== undefined && (() => take(completion)),
      ArrowUp: () => (chosen > 0 ? setChosen(chosen - 1) : (line === '' || back > 0) && recall(back + 1)),
      ArrowDown: () =>
        back > 0 ? recall(back - 1) : setChosen(Math.max(0, Math.min(chosen + 1, suggestions.length - 1))),
    };
    const handle = !event.nativeEvent.isComposing && keys[event.key];
    if (!handle) return;
    event.preventDefault();
    handle();
  };

  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={`${popup.popup} ${styles.bar}`} aria-label="Command bar" initialFocus={input}>
          <Transcript
            entries={entries}
            answer={(entry, isYes) => {
              answer(entry, isYes);
              input.current?.focus();
            }}
            undo={(entry) => {
              entry.undo?.();
              input.current?.focus();
            }}
            go={(to) => {
              close();
              navigate(to);
            }}
          />
          <div className={styles.line}>
            {isCommand ? (
              <span className={styles.prompt} title="The current folder and message">
                +{folder}
                {cur !== undefined && `:${cur}`}
              </span>
            ) : (
              <Search className={styles.quiet} />
            )}
            <input
              ref={input}
              // biome-ignore lint/a11y/noAutofocus: the dialog's own focus comes a frame later, after a quick typist's keys
              autoFocus
              role="combobox"
              aria-label="Command"
              aria-expanded={suggestions.length > 0}
              aria-controls={id}
              aria-autocomplete="list"
              aria-activedescendant={suggestions[chosen] && `${id}-${chosen}`}
              placeholder={
                asked ? 'yes or no' : isMhView ? 'An action, a folder or an MH command' : 'Find an action or a folder'
              }
              data-command={isCommand || undefined}
              autoCapitalize="off"
              autoComplete="off"
              autoCorrect="off"
              spellCheck={false}
              enterKeyHint="go"
              value={line}
              onChange={({ target }) => type(target.value)}
              onKeyDown={onKeyDown}
            />
            <Dialog.Close render={<Button icon={X} label="Close" />} />
          </div>
          <div
            id={id}
            className={styles.choices}
            role="listbox"
            aria-label="Suggestions"
            hidden={suggestions.length === 0}
          >
            {suggestions.map((suggestion, at) => {
              const { kind, title, hint } = suggestion;
              const Icon = ICONS[kind];
              return (
                // biome-ignore lint/a11y/useKeyWithClickEvents: the input has the focus and takes the keys
                // biome-ignore lint/a11y/useFocusableInteractive: it points here with aria-activedescendant
                <div
                  key={`${kind} ${title}`}
                  id={`${id}-${at}`}
                  className={`${popup.item} ${styles.choice}`}
                  role="option"
                  aria-selected={at === chosen}
                  data-highlighted={at === chosen || undefined}
                  data-kind={kind}
                  onMouseDown={(event) => event.preventDefault()}
                  onClick={() => take(suggestion)}
                >
                  <Icon />
                  <bdi>{title}</bdi>
                  {hint && <span>{hint}</span>}
                </div>
              );
            })}
          </div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
