import { limits } from '@mailhouse/core/limits';
import { Search, X } from 'lucide-react';
import { type KeyboardEvent, lazy, type ReactNode, useEffect, useRef, useState } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { AfterList } from '../../controls/after-list.tsx';
import { Button } from '../../controls/button.tsx';
import { navigate, type Route } from '../../platform/routes/route.ts';
import styles from './search-box.module.css';

const SearchFormButton = lazy(() => import('./search-form.tsx'));

/** Long enough to skip most keystrokes of a word, and too short to notice. */
const PAUSE_MS = 80;

/** `children` is a button to stand beside it. */
export function SearchBox({ route: { search, folder }, children }: { route: Route; children: ReactNode }) {
  const input = useRef<HTMLInputElement>(null);
  /** What has been typed and is not in the address yet. */
  const [typed, setTyped] = useState<string>();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const folderBefore = useRef(folder);
  useEffect(() => {
    if (!search) folderBefore.current = folder;
  }, [search, folder]);
  useActions([
    { id: 'search', title: 'Search all folders', also: 'find, pick', keys: ['/'], run: () => input.current?.select() },
  ]);

  const go = (text: string) => {
    clearTimeout(timer.current);
    setTyped(undefined);
    if (text.trim()) navigate({ search: text }, { replace: !!search });
    else if (search) navigate(folderBefore.current ? { folder: folderBefore.current } : {}, { replace: true });
  };
  const type = (text: string, isComposing: boolean) => {
    clearTimeout(timer.current);
    setTyped(text);
    // An input method may show a space, or nothing, on the way to a word.
    if (text.trim() || !isComposing) timer.current = setTimeout(() => go(text), PAUSE_MS);
  };
  const onKeyDown = ({ key, nativeEvent, currentTarget }: KeyboardEvent<HTMLInputElement>) => {
    if (nativeEvent.isComposing || !['Enter', 'ArrowDown', 'Escape'].includes(key)) return;
    nativeEvent.preventDefault();
    if (key === 'Escape') go('');
    else if (typed !== undefined) go(typed);
    currentTarget.blur();
    currentTarget.closest('section')?.querySelector<HTMLElement>('[role=listbox]')?.focus();
  };

  const text = typed ?? search ?? '';
  return (
    <div className={styles.bar}>
      <search className={styles.box}>
        <Search />
        <input
          ref={input}
          type="search"
          aria-label="Search"
          placeholder="Search all folders"
          value={text}
          maxLength={limits.searchCharacters}
          autoComplete="off"
          autoCapitalize="none"
          autoCorrect="off"
          spellCheck={false}
          enterKeyHint="search"
          onChange={({ target, nativeEvent }) =>
            type(target.value, nativeEvent instanceof InputEvent && nativeEvent.isComposing)
          }
          onKeyDown={onKeyDown}
        />
        {text && <Button icon={X} label="Clear" onClick={() => go('')} />}
      </search>
      <span className={styles.beside}>
        <AfterList>
          <SearchFormButton text={text} search={go} />
        </AfterList>
      </span>
      <span className={styles.beside}>{children}</span>
    </div>
  );
}
