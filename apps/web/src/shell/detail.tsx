import { MailOpen } from 'lucide-react';
import { lazy, Suspense, useEffect, useState } from 'react';
import { useIsAfterList } from '../controls/after-list.tsx';
import { FaultBoundary } from '../controls/fault-boundary.tsx';
import { Loading, Placeholder } from '../controls/placeholder.tsx';
import { type Route, useRoute } from '../platform/routes/route.ts';
import { useMailState } from '../replica/use-mail-state.ts';

const loadReader = () => import('../mail/reader/reader.tsx');
const loadComposer = () => import('../mail/composer/composer.tsx');
const Reader = lazy(async () => ({ default: (await loadReader()).Reader }));
const Composer = lazy(async () => ({ default: (await loadComposer()).Composer }));
const QueueView = lazy(async () => ({ default: (await import('../mail/send-queue/queue-view.tsx')).QueueView }));
const Settings = lazy(async () => ({ default: (await import('../settings/settings.tsx')).Settings }));

/** The third pane: a message, a draft, the send queue or the settings. */
export function Detail({ isAdmin }: { isAdmin: boolean }) {
  const route = useRoute();
  const inbox = useMailState(({ layout }) => layout.inbox);

  // The list needs neither, so they come after it, and before they are asked for.
  const hasList = useIsAfterList();
  const [hasReader, setHasReader] = useState(false);
  useEffect(() => {
    if (hasList) void Promise.allSettled([loadReader().then(() => setHasReader(true)), loadComposer()]);
  }, [hasList]);

  const folder = route.in ?? route.folder ?? inbox;
  const other = otherView(route, folder, isAdmin);
  const messageKey = other ? undefined : route.message;
  return (
    <>
      {other && (
        <FaultBoundary key={`${route.message} ${route.compose}`}>
          <Suspense fallback={<Loading />}>{other}</Suspense>
        </FaultBoundary>
      )}
      {/* The reader stays, hidden, while another view shows: it has a frame that is slow to load. */}
      <FaultBoundary subject={messageKey} fallback={messageKey ? undefined : null}>
        <Suspense fallback={messageKey && <Loading />}>
          {(hasReader || messageKey) && <Reader folder={folder} messageKey={messageKey} route={route} />}
        </Suspense>
      </FaultBoundary>
    </>
  );
}

function otherView(route: Route, folder: string, isAdmin: boolean) {
  if (route.compose) return <Composer folder={folder} kind={route.compose} route={route} />;
  if (route.view === 'queue') return <QueueView route={route} />;
  if (route.view === 'settings') return <Settings route={route} isAdmin={isAdmin} />;
  if (route.message) return undefined;
  return (
    <Placeholder icon={MailOpen} title="No message is open">
      <p>Choose one from the list, or move through it with j and k. ? shows the other keys.</p>
    </Placeholder>
  );
}
