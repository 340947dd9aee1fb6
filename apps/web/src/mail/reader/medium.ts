// What the message is drawn on, where a style sheet alone can't follow that.
import { flushSync } from 'react-dom';
import { appearance } from '../../platform/appearance/appearance.ts';
import { Observable, useObserved, useSelected } from '../../platform/state/observable.ts';

function observeMedia(query: string): Observable<boolean> {
  const list = matchMedia(query);
  const matches = new Observable(list.matches);
  list.addEventListener('change', () => matches.set(list.matches));
  return matches;
}

const isNarrow = observeMedia('(width < 720px)');
const prefersDark = observeMedia('(prefers-color-scheme: dark)');
const isPrinting = new Observable(false);
// The pages are laid out as soon as the listener returns.
addEventListener('beforeprint', () => flushSync(() => isPrinting.set(true)));
addEventListener('afterprint', () => isPrinting.set(false));

export const useIsPrinting = () => useObserved(isPrinting);

export function useIsPhone(): boolean {
  const isOnPaper = useIsPrinting();
  return useObserved(isNarrow) && !isOnPaper;
}

export function useIsDarkTheme(): boolean {
  const theme = useSelected(appearance, ({ theme }) => theme);
  const isSystemDark = useObserved(prefersDark);
  return theme === 'system' ? isSystemDark : theme === 'dark';
}
