import type { MailState } from '@mailhouse/core/sync/mail-state';
import { folderFor } from '@mailhouse/core/sync/roles';
import { type Action, offeredActions, runAction, useOfferedActions } from '../../controls/actions/actions.ts';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { currentRoute, navigate, type Route } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';

const places = (): [string, Route, string?][] => [
  ['Compose', { compose: 'new' }],
  ['Rules', { view: 'settings', section: 'rules' }, 'maildelivery, slocal'],
  [say('Advanced: form studio', 'Form studio'), { view: 'settings', section: 'forms' }],
  ['Address book', { view: 'settings', section: 'aliases' }, 'contacts, aliases'],
  [say('Advanced: MH profile', 'MH profile'), { view: 'settings', section: 'profile' }],
  ['Settings', { view: 'settings' }],
];

/** A question that came later than this would come as a surprise. */
const LONGEST_WAIT_MS = 3000;

/** Shows the trash, and has its own view ask whether to empty it. */
async function emptyTrash({ layout, folders }: MailState): Promise<void> {
  const folder = folderFor(layout, 'trash');
  if (!folders.get(folder)?.total) {
    notify({ text: 'The trash is empty.' });
    return;
  }
  navigate({ folder });
  const isOffered = () => offeredActions().some(({ id }) => id === 'empty-trash');
  const deadline = Date.now() + LONGEST_WAIT_MS;
  while (!isOffered() && Date.now() < deadline) await new Promise((resolve) => setTimeout(resolve, 20));
  runAction('empty-trash');
}

/** What the views offer now, and stand-ins for what people look for while its view is not on the screen. */
export function useAllActions(): Action[] {
  useIsMhView();
  const mail = useMail();
  const offered = useOfferedActions().filter(({ id }) => id !== 'command-bar');
  const run = () => notify({ text: 'Open a message first.' });
  const standIns = [
    ...places().map(([title, to, also]) => ({
      title,
      also,
      run: () => navigate({ folder: currentRoute().folder, ...to }),
    })),
    { title: 'Empty trash', run: () => void emptyTrash(mail.state) },
    ...(currentRoute().message
      ? []
      : [
          { title: 'Reply', also: 'repl, answer', run },
          { title: 'Forward', run },
          { title: say('Resend', 'Redistribute'), also: 'resend, redistribute, dist', run },
        ]),
  ].filter(({ title }) => !offered.some((action) => action.title === title));
  return [...offered, ...standIns.map((action) => ({ id: action.title, ...action }))];
}
