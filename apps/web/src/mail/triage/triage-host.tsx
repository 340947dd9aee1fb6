import type { MailState } from '@mailhouse/core/sync/mail-state';
import { lazy, useEffect } from 'react';
import { type Action, useActions } from '../../controls/actions/actions.ts';
import { useActionKeys } from '../../controls/actions/use-action-keys.ts';
import { AfterList } from '../../controls/after-list.tsx';
import { followAppearance } from '../../platform/appearance/appearance.ts';
import { chooseView, useIsMhView } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { leaveFor, navigate, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { commandsFor } from './commands.ts';
import { undo } from './jobs.ts';
import { clearSelection, isGathering, openItem, openRow, selection, targetsOf } from './selection.ts';
import { question, Triage } from './triage.ts';

const Questions = lazy(() => import('./questions.tsx'));

/** The keys that work in every view, and the dialogs that they open. */
export function TriageHost({ state, route, isActive }: { state: MailState; route: Route; isActive: boolean }) {
  const mail = useMail();
  const asked = useObserved(question);
  const isMhView = useIsMhView();
  useEffect(followAppearance, []);
  // What is typed for a dialog that is still on its way must not act on mail.
  useActionKeys(isActive && !asked);

  const triage = () => {
    if (isGathering.get()) return void notify({ text: 'The selection is not complete yet.' });
    const shown = [openRow.get() ?? []].flat();
    // The settings may cover the message that the address names.
    const open = route.view === 'settings' || route.view === 'queue' ? undefined : route.message;
    const rows = [openItem.get()?.rows, shown].find((some) => some?.some(({ key }) => key === open));
    const targets = selection.get().size > 0 ? [...selection.get().values()] : targetsOf(mail, rows ?? []);
    if (targets.length === 0) return void notify({ text: 'Open or select a message first.' });
    return new Triage({ mail, layout: state.layout, route, advances: true }, targets);
  };
  const back = () => {
    if (selection.get().size > 0 || isGathering.get()) clearSelection();
    else if (route.message || route.view) leaveFor({ folder: route.folder });
  };
  const { folder } = route;
  const goTo = (name: string, key: string): Action => ({
    id: `go-${key}`,
    title: `Go to ${name}`,
    keys: [`g ${key}`],
    run: () => navigate({ folder: name }),
  });
  const whileReading: Action[] = [
    ...Object.entries(commandsFor(triage)).map(([id, { title, keys, run }]) => ({ id, title, keys, run })),
    { id: 'undo', title: 'Undo', keys: ['z', 'Ctrl+z'], run: undo },
    { id: 'back', title: 'Select nothing, or go back', keys: ['Escape', 'u'], run: back },
    { id: 'compose', title: 'Compose', keys: ['c'], run: () => navigate({ folder, compose: 'new' }) },
    goTo(state.layout.inbox, 'i'),
    goTo(state.layout.drafts, 'd'),
    { id: 'go', title: 'Go to a folder', keys: ['g f'], run: () => question.set({ about: 'folder' }) },
    { id: 'settings', title: 'Settings', keys: ['g s'], run: () => navigate({ folder, view: 'settings' }) },
  ];
  useActions([
    ...(route.compose ? [] : whileReading),
    {
      id: 'view',
      title: `Switch to the ${isMhView ? 'everyday' : 'MH'} view`,
      also: 'MH view everyday view words',
      run: () => chooseView(!isMhView),
    },
    { id: 'keys', title: 'Show the keys', keys: ['?'], run: () => question.set({ about: 'keys' }) },
  ]);

  return <AfterList failed={<Unanswered />}>{isActive && <Questions />}</AfterList>;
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
