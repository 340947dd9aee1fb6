import type { MailState } from '@mailhouse/core/sync/mail-state';
import { ChevronDown, ChevronRight, TriangleAlert, X } from 'lucide-react';
import { lazy, type MouseEvent, useState } from 'react';
import { AfterList } from '../../controls/after-list.tsx';
import { Button, LinkButton } from '../../controls/button.tsx';
import { claimMenu } from '../../controls/menu-place.ts';
import pane from '../../controls/pane.module.css';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import {
  currentRoute,
  leaveFor,
  linkTo,
  navigate,
  type Route,
  useListRoute,
  useRoutePart,
} from '../../platform/routes/route.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { SavedSearches } from '../search/saved-searches.tsx';
import { dropInto } from '../triage/dragging.ts';
import styles from './folder-pane.module.css';
import { type FolderNode, flatten, folderTree } from './folder-tree.ts';
import { folderMenu } from './open-popups.ts';

const FolderPopups = lazy(() => import('./folder-popups.tsx'));
const LinkedOut = lazy(() => import('./linked-out.tsx'));

const open = (to: Route) => navigate(to, { replace: currentRoute().view === 'folders' });

const haveSameNames = (one: MailState['folders'], other: MailState['folders']) =>
  one === other || (one.size === other.size && [...one.keys()].every((name) => other.has(name)));

export function FolderPane() {
  return (
    <>
      <header className={pane.bar}>
        <span className={pane.withoutFolders}>
          <CloseLink />
        </span>
        <h2>Mailhouse</h2>
      </header>
      <nav className={styles.folders} aria-label="Folders">
        <Tree />
        <Searches />
      </nav>
      <AfterList>
        <FolderPopups />
      </AfterList>
    </>
  );
}

function CloseLink() {
  const route = useRoutePart((shown) => (shown.view === 'folders' ? shown : undefined));
  return <LinkButton icon={X} label="Close the folders" {...linkTo({ ...route, view: undefined }, leaveFor)} />;
}

function Searches() {
  return <SavedSearches route={useListRoute()} open={open} />;
}

/** Follows only which folders there are. Each line follows its own count. */
function Tree() {
  useIsMhView();
  const layout = useLayout();
  const folders = useMailState((state) => state.folders, haveSameNames);
  return (
    <>
      <Branches nodes={folderTree({ layout, folders })} inbox={layout.inbox} />
      <AfterList>{layout.linkedOut && <LinkedOut folders={layout.linkedOut} />}</AfterList>
    </>
  );
}

function Branches({ nodes, inbox }: { nodes: FolderNode[]; inbox: string }) {
  return (
    <ul>
      {nodes.map((node) => (
        <Branch key={node.name} node={node} inbox={inbox} />
      ))}
    </ul>
  );
}

function Branch({ node, inbox }: { node: FolderNode; inbox: string }) {
  const [isFolded, setFolded] = useState(false);
  return (
    <li>
      <FolderLine node={node} inbox={inbox} isFolded={isFolded} setFolded={setFolded} />
      {node.children.length > 0 && !isFolded && <Branches nodes={node.children} inbox={inbox} />}
    </li>
  );
}

interface LineProps {
  node: FolderNode;
  inbox: string;
  isFolded: boolean;
  setFolded(isFolded: boolean): void;
}

function FolderLine({ node, inbox, isFolded, setFolded }: LineProps) {
  const { name, label, icon: Icon, children } = node;
  const counted = isFolded ? flatten([node]) : [node];
  const unseen = useMailState(({ folders }) =>
    counted.reduce((sum, each) => sum + (folders.get(each.name)?.unseen ?? 0), 0),
  );
  const warning = useMailState(({ folders }) => folders.get(name)?.warning);
  const isCurrent = useRoutePart(({ folder = inbox, search }) => !search && folder === name);
  const link = {
    ...linkTo({ folder: name }, open),
    onContextMenu: (event: MouseEvent) =>
      folderMenu.set({ folder: name, place: claimMenu(event, event.currentTarget) }),
  };
  return (
    <div className={styles.folder} data-unseen={unseen > 0 || undefined} {...dropInto(name)}>
      <a {...link} aria-current={isCurrent ? 'page' : undefined} title={warning}>
        {warning ? <TriangleAlert /> : <Icon />}
        <bdi>{label}</bdi>
        {unseen > 0 && (
          <span className={styles.count} role="img" aria-label={`${unseen} ${say('unread', 'unseen')}`}>
            {unseen.toLocaleString()}
          </span>
        )}
      </a>
      {children.length > 0 && (
        <Button
          icon={isFolded ? ChevronRight : ChevronDown}
          label={`Subfolders of ${label}`}
          aria-expanded={!isFolded}
          onClick={() => setFolded(!isFolded)}
        />
      )}
    </div>
  );
}
