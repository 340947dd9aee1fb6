import { CloudOff, Menu, SquarePen } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { AfterList, useListDrawn } from '../../controls/after-list.tsx';
import { Button, LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { FaultBoundary } from '../../controls/fault-boundary.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { linkTo, navigate, useListRoute } from '../../platform/routes/route.ts';
import { useObserved, useSelected } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { SearchBox } from '../search/search-box.tsx';
import { QueueProblems } from '../send-queue/queue-notice.tsx';
import { DeliveryProblems } from './delivery-problems.tsx';
import { EmptyFolder } from './empty-folder.tsx';
import { FolderList } from './folder-list.tsx';
import styles from './list-pane.module.css';
import { PAGE } from './message-list.tsx';
import { ProfileOffer } from './profile-offer.tsx';

const SelectionBar = lazy(() => import('../triage/selection-bar.tsx'));
const FolderMenu = lazy(() => import('../folders/folder-menu.tsx'));
const ArrangeMenu = lazy(() => import('./arrange-menu.tsx'));
const TrashBar = lazy(() => import('./trash-bar.tsx'));
const SaveButton = lazy(() => import('../search/save-button.tsx'));
const SearchResults = lazy(() => import('../search/search-results.tsx'));

/** `children` are further callouts. Each part follows only what it shows. */
export function ListPane({ children }: { children: ReactNode }) {
  const route = useListRoute();
  const layout = useLayout();
  const isMhView = useIsMhView();
  const { search, folder = layout.inbox } = route;
  return (
    <section className={`${pane.pane} ${styles.pane}`} aria-label="Folder">
      <AfterList>
        <SelectionBar />
      </AfterList>
      <header className={pane.bar}>
        <span className={pane.withoutFolders}>
          <LinkButton icon={Menu} label="Folders" {...linkTo({ folder: route.folder, view: 'folders' })} />
        </span>
        <h1>
          <bdi>{search ? 'All folders' : folderTitle(layout, folder)}</bdi>
        </h1>
        {!search && <Total folder={folder} />}
        <span className={pane.spacer} />
        <span className={styles.folderMenu}>
          <AfterList>{!search && <FolderMenu folder={folder} />}</AfterList>
        </span>
        <span className={styles.compose}>
          <Button look="primary" icon={SquarePen} onClick={() => navigate({ folder: route.folder, compose: 'new' })}>
            Compose
          </Button>
        </span>
      </header>
      <SearchBox route={route}>
        <AfterList>{search ? <SaveButton query={search.trim()} /> : <ArrangeMenu folder={folder} />}</AfterList>
      </SearchBox>
      <div className={pane.callouts}>
        <SyncFailure />
        {!search && <FolderWarning folder={folder} />}
        <AfterList>{!search && folder === layout.trash && <TrashBar folder={folder} />}</AfterList>
        <QueueProblems route={route} />
        <DeliveryProblems route={route} />
        {children}
        {isMhView && <ProfileOffer lines={layout.assumed} />}
      </div>
      <Messages folder={folder} search={search} />
    </section>
  );
}

function Total({ folder }: { folder: string }) {
  const total = useMailState(({ folders }) => folders.get(folder)?.total ?? 0);
  return total > 0 && <span className={styles.total}>{total.toLocaleString()}</span>;
}

function FolderWarning({ folder }: { folder: string }) {
  const warning = useMailState(({ folders }) => folders.get(folder)?.warning);
  return warning && <Callout tone="warning">{asSentence(warning)}</Callout>;
}

function SyncFailure() {
  const { replica, drafts } = useMail();
  const failure = useSelected(replica.snapshot, (snapshot) => snapshot.failure);
  const changes = useSelected(replica.snapshot, (snapshot) => (snapshot.failure ? snapshot.waiting : 0));
  const waiting = changes + useObserved(drafts.waiting).length;
  if (!failure) return null;
  return (
    <Callout {...(failure.cause === 'network' ? { tone: 'info', icon: CloudOff } : { tone: 'error' })}>
      {failure.cause === 'network' ? 'Offline' : `${failure.message} Trying again`}
      {waiting > 0 ? `, with ${counted(waiting, 'change')} waiting` : ''}.
    </Callout>
  );
}

function Messages({ folder, search }: { folder: string; search: string | undefined }) {
  const { replica } = useMail();
  const cause = useSelected(replica.snapshot, ({ failure }) => failure?.cause);
  const isListed = useMailState(({ listings }) => listings.has(folder));
  const hasRows = useMailState(({ listings }) => Boolean(listings.get(folder)?.numbers.length));
  const exists = useMailState(({ folders }) => folders.has(folder));
  useListDrawn(isListed || cause !== undefined);
  useEffect(() => {
    if (!hasRows) replica.show({ folder, offset: 0, count: 2 * PAGE });
  }, [replica, folder, hasRows]);

  if (search) {
    return (
      <FaultBoundary>
        <Suspense fallback={<Loading />}>
          <SearchResults text={search} />
        </Suspense>
      </FaultBoundary>
    );
  }
  if (hasRows) return <FolderList key={folder} folder={folder} />;
  if (isListed || (!exists && cause)) return <EmptyFolder folder={folder} />;
  if (cause !== 'network') return <Loading />;
  return (
    <Placeholder icon={CloudOff} title="This folder is not on this device">
      <p>It will show when the server can be reached.</p>
    </Placeholder>
  );
}
