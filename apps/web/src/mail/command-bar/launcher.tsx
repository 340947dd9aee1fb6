import { SquareTerminal } from 'lucide-react';
import { useEffect, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { useActions } from '../../controls/actions/actions.ts';
import { useIsAfterList } from '../../controls/after-list.tsx';
import { Button } from '../../controls/button.tsx';
import { notify } from '../../platform/notices/notices.ts';
import { Observable, useObserved } from '../../platform/state/observable.ts';

const isOpen = new Observable(false);
const open = () => isOpen.set(true);
const close = () => isOpen.set(false);
const load = () => import('./command-bar.tsx');

function onKeyDown(event: KeyboardEvent): void {
  const within = (selector: string) => event.target instanceof Element && event.target.closest(selector) !== null;
  if (within('[role*=dialog], [role=menu]')) return;
  // Until the bar has the focus, what is typed for it would be taken for shortcuts.
  if (isOpen.get()) event.stopImmediatePropagation();
  const hasModifier = event.ctrlKey || event.metaKey;
  const isColon = event.key === ':' && !hasModifier && !within('input, textarea, select, [contenteditable]');
  if (!isColon && !(event.key === 'k' && hasModifier && !event.shiftKey && !event.altKey)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  flushSync(open);
}

/** Opens the command bar on its keys. */
export function CommandBarLauncher() {
  const isShown = useObserved(isOpen);
  // Not React's lazy, which would hold up the first opening even when the code is here.
  const [loaded, setLoaded] = useState<Awaited<ReturnType<typeof load>>>();
  useActions([{ id: 'command-bar', title: 'Command bar', keys: [':', 'Ctrl+k'], run: open }]);
  const isWanted = useIsAfterList() || isShown;
  useEffect(() => {
    if (!isWanted) return;
    load().then(setLoaded, () => {
      if (isShown) notify({ text: 'The command bar could not be loaded.', isProblem: true });
      isOpen.set(false);
    });
  }, [isWanted, isShown]);
  useLayoutEffect(() => {
    window.addEventListener('keydown', onKeyDown, true);
    return () => {
      window.removeEventListener('keydown', onKeyDown, true);
      isOpen.set(false);
    };
  }, []);
  return isShown && loaded && <loaded.CommandBar close={close} />;
}

export function CommandBarButton() {
  return <Button icon={SquareTerminal} label="Command bar" onClick={open} />;
}
