import type { MailState } from '@mailhouse/core/sync/mail-state';
import { CloudOff, MailOpen } from 'lucide-react';
import { lazy, Suspense, useEffect } from 'react';
import { useIsAfterList } from '../controls/after-list.tsx';
import { Button } from '../controls/button.tsx';
import { FaultBoundary } from '../controls/fault-boundary.tsx';
import { NoticeStack } from '../controls/notice-stack.tsx';
import { Loading, Placeholder } from '../controls/placeholder.tsx';
import { CommandBarLauncher } from '../mail/command-bar/launcher.tsx';
import { FolderPane } from '../mail/folders/folder-pane.tsx';
import { ListPane } from '../mail/list/list-pane.tsx';
import { Progress } from '../mail/triage/progress.tsx';
import { TriageHost } from '../mail/triage/triage-host.tsx';
import type { Account } from '../platform/api/api.ts';
import { type Route, useRoute } from '../platform/routes/route.ts';
import { useObserved } from '../platform/state/observable.ts';
import { mailOf } from '../replica/mail.ts';
import { MailContext } from '../replica/mail-context.ts';
import { AccountBar } from './account-bar.tsx';
import { UpdateOffer } from './install/update-offer.tsx';
import { useInstalledApp } from './install/use-installed-app.ts';
import { useOfflineDownloads } from './install/use-offline-downloads.ts';
import styles from './mail-app.module.css';
import { useUnloadWarning } from './use-unload-warning.ts';

const loadReader = () => import('../mail/reader/reader.tsx');
const loadComposer = () => import('../mail/composer/composer.tsx');
const Reader = lazy(async () => ({ default: (await loadReader()).Reader }));
const Composer = lazy(async () => ({ default: (await loadComposer()).Composer }));
const QueueView = lazy(async () => ({ default: (await import('../mail/send-queue/queue-view.tsx')).QueueView }));
const Settings = lazy(async () => ({ default: (await import('../settings/settings.tsx')).Settings }));

export function MailApp({ account, isSignedIn }: { account: Account; isSignedIn: boolean }) {
  const mail = mailOf(account.id);
  const snapshot = useObserved(mail.replica.snapshot);
  const { mail: state, failure } = snapshot;
  const route = useRoute();
  useEffect(() => (isSignedIn ? mail.follow() : undefined), [mail, isSignedIn]);
  useUnloadWarning(mail);
  useInstalledApp(state);
  useOfflineDownloads(failure?.cause === 'network');

  // The list needs neither, so they come after it, and before they are asked for.
  const hasList = useIsAfterList();
  useEffect(() => {
    if (hasList) void Promise.allSettled([loadReader(), loadComposer()]);
  }, [hasList]);

  const folder = route.folder ?? state?.layout.inbox ?? '';
  const unseen = state?.folders.get(folder)?.unseen;
  const pane = route.view === 'folders' ? 'folders' : route.message || route.compose || route.view ? 'detail' : 'list';
  return (
    <MailContext value={mail}>
      {isSignedIn && (
        <title>
          {state ? `${route.search ?? `${unseen ? `(${unseen}) ` : ''}${folder}`} – Mailhouse` : 'Mailhouse'}
        </title>
      )}
      <div className={state ? styles.app : styles.waiting} data-pane={pane} hidden={!isSignedIn}>
        {state ? (
          <>
            <div className={styles.folders}>
              <FolderPane state={state} current={route.search ? '' : folder} route={route} />
              <AccountBar account={account} route={route} />
            </div>
            <div className={styles.list}>
              <ListPane state={state} folder={folder} route={route} snapshot={snapshot}>
                <UpdateOffer route={route} />
              </ListPane>
            </div>
            <main className={styles.detail}>
              <FaultBoundary key={`${route.message} ${route.compose}`}>
                <Suspense fallback={<Loading />}>
                  <Detail state={state} folder={route.in ?? folder} route={route} isAdmin={account.isAdmin} />
                </Suspense>
              </FaultBoundary>
            </main>
            {isSignedIn && <CommandBarLauncher state={state} folder={folder} route={route} />}
            <TriageHost state={state} route={route} isActive={isSignedIn} />
          </>
        ) : failure ? (
          <>
            <Placeholder icon={CloudOff} title="The mailbox can’t be opened">
              <p role="alert">{failure.message}</p>
              <Button look="outline" onClick={() => mail.replica.wake()}>
                Try again
              </Button>
            </Placeholder>
            <AccountBar account={account} route={route} />
          </>
        ) : (
          <Loading />
        )}
        <NoticeStack>
          <Progress />
        </NoticeStack>
      </div>
    </MailContext>
  );
}

function Detail({
  state,
  folder,
  route,
  isAdmin,
}: {
  state: MailState;
  folder: string;
  route: Route;
  isAdmin: boolean;
}) {
  if (route.compose) return <Composer state={state} folder={folder} kind={route.compose} route={route} />;
  if (route.view === 'queue') return <QueueView route={route} />;
  if (route.view === 'settings') return <Settings route={route} isAdmin={isAdmin} />;
  if (route.message) return <Reader state={state} folder={folder} messageKey={route.message} route={route} />;
  return (
    <Placeholder icon={MailOpen} title="No message is open">
      <p>Choose one from the list, or move through it with j and k. ? shows the other keys.</p>
    </Placeholder>
  );
}
