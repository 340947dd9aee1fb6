import { type Action, useOfferedActions } from '../../controls/actions/actions.ts';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { currentRoute, navigate, type Route } from '../../platform/routes/route.ts';

const places = (): [string, Route, string?][] => [
  ['Compose', { compose: 'new' }, 'comp, write, new message'],
  ['Rules', { view: 'settings', section: 'rules' }, 'maildelivery, slocal'],
  [say('Advanced: form studio', 'Form studio'), { view: 'settings', section: 'forms' }],
  ['Address book', { view: 'settings', section: 'aliases' }, 'contacts, aliases'],
  [say('Advanced: MH profile', 'MH profile'), { view: 'settings', section: 'profile' }],
  ['Settings', { view: 'settings' }],
];

/** What the views offer now, and stand-ins for what people look for while its view is not on the screen. */
export function useAllActions(): Action[] {
  useIsMhView();
  const offered = useOfferedActions().filter(({ id }) => id !== 'command-bar');
  const run = () => notify({ text: 'Open a message first.' });
  const standIns = [
    ...places().map(([title, to, also]) => ({
      title,
      also,
      run: () => navigate({ folder: currentRoute().folder, ...to }),
    })),
    ...(currentRoute().message
      ? []
      : [
          { title: 'Reply', run },
          { title: 'Forward', run },
          { title: say('Resend', 'Redistribute'), also: 'resend, redistribute', run },
        ]),
  ].filter(({ title }) => !offered.some((action) => action.title === title));
  return [...offered, ...standIns.map((action) => ({ id: action.title, ...action }))];
}
