import { folderFor, type Role } from '@mailhouse/core/sync/roles';
import { lazy, useEffect } from 'react';
import { type Action, useActions } from '../../controls/actions/actions.ts';
import { useActionKeys } from '../../controls/actions/use-action-keys.ts';
import { AfterList } from '../../controls/after-list.tsx';
import { followAppearance } from '../../platform/appearance/appearance.ts';
import { chooseView, useIsMhView } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { currentRoute, leaveFor, navigate, type Route, useRoutePart } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { commandsFor } from './commands.ts';
import { undo } from './jobs.ts';
import { clearSelection, isGathering, isSelecting, openItem, openRow, selection, targetsOf } from './selection.ts';
import { question, Triage } from './triage.ts';

const Questions = lazy(() => import('./questions.tsx'));
const RowMenu = lazy(() => import('./row-menu.tsx'));

/** The keys that work in every view, and the dialogs that they open. */
export function TriageHost() {
  const mail = useMail();
  const asked = useObserved(question);
  const layout = useLayout();
  const isWriting = useRoutePart(({ compose }) => compose !== undefined);
  const isMhView = useIsMhView();
  useEffect(followAppearance, []);
  // What is typed for a dialog that is still on its way must not act on mail.
  useActionKeys(!asked);

  const triage = () => {
    if (isGathering.get()) return void notify({ text: 'The selection is not complete yet.' });
    const route = currentRoute();
    const shown = [openRow.get() ?? []].flat();
    // The settings may cover the message that the address names.
    const open = route.view === 'settings' || route.view === 'queue' ? undefined : route.message;
    const rows = [openItem.get()?.rows, shown].find((some) => some?.some(({ key }) => key === open));
    const targets = selection.get().size > 0 ? [...selection.get().values()] : targetsOf(mail, rows ?? []);
    if (targets.length === 0) return void notify({ text: 'Open or select a message first.' });
    return new Triage({ mail, advances: true }, targets);
  };
  const back = () => {
    const { folder, message, view } = currentRoute();
    if (isSelecting()) clearSelection();
    else if (message || view) leaveFor({ folder });
  };
  const show = (route: Route) => () => navigate({ folder: currentRoute().folder, ...route });
  const goTo = (role: Role, key: string, also: string): Action => ({
    id: `go-${key}`,
    title: `Go to ${folderTitle(layout, folderFor(layout, role))}`,
    also: `go to ${role}, ${folderFor(layout, role)}, ${also}`,
    keys: [`g ${key}`],
    run: () => navigate({ folder: folderFor(layout, role) }),
  });
  const whileReading: Action[] = [
    ...Object.entries(commandsFor(triage)).map(([id, command]) => ({ id, ...command })),
    { id: 'undo', title: 'Undo', keys: ['z', 'Ctrl+z'], run: undo },
    { id: 'back', title: 'Select nothing, or go back', also: 'deselect, close', keys: ['Escape', 'u'], run: back },
    { id: 'compose', title: 'Compose', also: 'write a new message, email', keys: ['c'], run: show({ compose: 'new' }) },
    goTo('inbox', 'i', 'home'),
    goTo('drafts', 'd', 'unsent'),
    goTo('sent', 't', 'sent mail, sent items'),
    goTo('archive', 'a', 'archived'),
    goTo('trash', 'b', 'bin, deleted items'),
    {
      id: 'go',
      title: 'Go to a folder',
      also: 'open a folder',
      keys: ['g f'],
      run: () => question.set({ about: 'folder' }),
    },
    { id: 'settings', title: 'Settings', also: 'preferences, options', keys: ['g s'], run: show({ view: 'settings' }) },
  ];
  useActions([
    ...(isWriting ? [] : whileReading),
    {
      id: 'view',
      title: `Switch to the ${isMhView ? 'everyday' : 'MH'} view`,
      also: 'MH view everyday view words',
      run: () => chooseView(!isMhView),
    },
    {
      id: 'keys',
      title: 'Show the keys',
      also: 'keyboard shortcuts, help',
      keys: ['?'],
      run: () => question.set({ about: 'keys' }),
    },
  ]);

  return (
    <AfterList failed={<Unanswered />}>
      <Questions />
      <RowMenu />
    </AfterList>
  );
}

/** A question that can't be shown must not hold the keys. */
function Unanswered() {
  const asked = useObserved(question);
  useEffect(() => {
    if (!asked) return;
    question.set(undefined);
    notify({ text: 'A part of the app could not be loaded. Reload the page.', isProblem: true });
  }, [asked]);
  return null;
}
