import type { MailState } from '@mailhouse/core/sync/mail-state';
import { CloudOff, FolderX, Inbox, Menu, SquarePen } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { AfterList, useListDrawn } from '../../controls/after-list.tsx';
import { Button, LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { FaultBoundary } from '../../controls/fault-boundary.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { linkTo, navigate, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { Snapshot } from '../../replica/replica.ts';
import { SearchBox } from '../search/search-box.tsx';
import { QueueProblems } from '../send-queue/queue-notice.tsx';
import { DeliveryProblems } from './delivery-problems.tsx';
import { FolderList } from './folder-list.tsx';
import styles from './list-pane.module.css';
import { PAGE } from './message-list.tsx';
import { ProfileOffer } from './profile-offer.tsx';

const SelectionBar = lazy(() => import('../triage/selection-bar.tsx'));
const FolderMenu = lazy(() => import('../folders/folder-menu.tsx'));
const ArrangeMenu = lazy(() => import('./arrange-menu.tsx'));
const SaveButton = lazy(() => import('../search/save-button.tsx'));
const SearchResults = lazy(() => import('../search/search-results.tsx'));

interface Props {
  state: MailState;
  folder: string;
  route: Route;
  snapshot: Snapshot;
  /** Further callouts. */
  children: ReactNode;
}

export function ListPane({ state, folder, route, snapshot: { failure, waiting: changes }, children }: Props) {
  const { replica, drafts } = useMail();
  const waiting = changes + useObserved(drafts.waiting).length;
  const { search } = route;
  const listing = state.listings.get(folder);
  const about = state.folders.get(folder);
  const hasRows = listing !== undefined && listing.numbers.length > 0;
  useListDrawn(listing !== undefined || failure !== undefined);
  useEffect(() => {
    if (!hasRows) replica.show({ folder, offset: 0, count: 2 * PAGE });
  }, [replica, folder, hasRows]);

  return (
    <section className={pane.pane} aria-label="Folder">
      <AfterList>
        <SelectionBar layout={state.layout} route={route} />
      </AfterList>
      <header className={pane.bar}>
        <span className={pane.withoutFolders}>
          <LinkButton icon={Menu} label="Folders" {...linkTo({ folder: route.folder, view: 'folders' })} />
        </span>
        <h1>
          <bdi>{search ? 'All folders' : folder}</bdi>
        </h1>
        {!search && about && about.total > 0 && <span className={styles.total}>{about.total.toLocaleString()}</span>}
        <span className={pane.spacer} />
        <span className={styles.folderMenu}>
          <AfterList>{!search && <FolderMenu key={folder} state={state} folder={folder} />}</AfterList>
        </span>
        <Button look="primary" icon={SquarePen} onClick={() => navigate({ folder: route.folder, compose: 'new' })}>
          Compose
        </Button>
      </header>
      <SearchBox route={route}>
        <AfterList>{search ? <SaveButton query={search.trim()} /> : <ArrangeMenu folder={folder} />}</AfterList>
      </SearchBox>
      <div className={pane.callouts}>
        {failure && (
          <Callout {...(failure.cause === 'network' ? { tone: 'info', icon: CloudOff } : { tone: 'error' })}>
            {failure.cause === 'network' ? 'Offline' : `${failure.message} Trying again`}
            {waiting > 0 ? `, with ${counted(waiting, 'change')} waiting` : ''}.
          </Callout>
        )}
        {!search && about?.warning && <Callout tone="warning">{asSentence(about.warning)}</Callout>}
        <QueueProblems route={route} />
        <DeliveryProblems route={route} />
        {children}
        <ProfileOffer lines={state.layout.assumed} />
      </div>
      {search ? (
        <FaultBoundary>
          <Suspense fallback={<Loading />}>
            <SearchResults state={state} text={search} route={route} isOnline={!failure} />
          </Suspense>
        </FaultBoundary>
      ) : hasRows ? (
        <FolderList key={folder} state={state} folder={folder} listing={listing} route={route} isOnline={!failure} />
      ) : !listing && failure?.cause === 'network' ? (
        <Placeholder icon={CloudOff} title="This folder is not on this device">
          <p>It will show when the server can be reached.</p>
        </Placeholder>
      ) : !listing ? (
        <Loading />
      ) : about || folder === state.layout.inbox ? (
        <Placeholder icon={Inbox} title="No messages">
          <p>Mail that is delivered or refiled here shows at once.</p>
        </Placeholder>
      ) : (
        <Placeholder icon={FolderX} title="There is no such folder">
          <a {...linkTo({})}>Go to the inbox</a>
        </Placeholder>
      )}
    </section>
  );
}
