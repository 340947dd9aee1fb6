import { useEffect } from 'react';
import { useIsMhView } from '../platform/appearance/view.ts';
import { useListRoute } from '../platform/routes/route.ts';
import { folderTitle } from '../platform/text/titles.ts';
import { useMailState } from '../replica/use-mail-state.ts';

/** Names the list in the browser's tab, and keeps the inbox's unseen count on the installed app's icon. */
export function PageTitle() {
  const route = useListRoute();
  useIsMhView();
  const title = useMailState(({ layout, folders }) => {
    const folder = route.folder ?? layout.inbox;
    const unseen = folders.get(folder)?.unseen;
    return route.search ?? `${unseen ? `(${unseen}) ` : ''}${folderTitle(layout, folder)}`;
  });
  const badge = useMailState(({ layout, folders }) => folders.get(layout.inbox)?.unseen ?? 0);
  useEffect(() => void navigator.setAppBadge?.(badge).catch(() => {}), [badge]);
  return <title>{`${title} – Mailhouse`}</title>;
}
