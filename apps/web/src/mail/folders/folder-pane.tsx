import type { MailState } from '@mailhouse/core/sync/mail-state';
import { ChevronDown, ChevronRight, TriangleAlert, X } from 'lucide-react';
import { useMemo, useState } from 'react';
import { Button, LinkButton } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import { leaveFor, linkTo, navigate, type Route } from '../../platform/routes/route.ts';
import { SavedSearches } from '../search/saved-searches.tsx';
import { dropInto } from '../triage/dragging.ts';
import styles from './folder-pane.module.css';
import { type FolderNode, flatten, folderTree } from './folder-tree.ts';

interface Props {
  state: MailState;
  current: string;
  route: Route;
}

export function FolderPane({ state: { layout, folders }, current, route }: Props) {
  const tree = useMemo(() => folderTree({ layout, folders }), [layout, folders]);
  const open = (to: Route) => navigate(to, { replace: route.view === 'folders' });
  return (
    <>
      <header className={pane.bar}>
        <span className={pane.withoutFolders}>
          <LinkButton icon={X} label="Close the folders" {...linkTo({ ...route, view: undefined }, leaveFor)} />
        </span>
        <h2>Mailhouse</h2>
      </header>
      <nav className={styles.folders} aria-label="Folders">
        <Branches nodes={tree} current={current} open={open} />
        <SavedSearches route={route} open={open} />
      </nav>
    </>
  );
}

interface BranchProps {
  current: string;
  open(route: Route): void;
}

function Branches({ nodes, ...rest }: BranchProps & { nodes: FolderNode[] }) {
  return (
    <ul>
      {nodes.map((node) => (
        <Branch key={node.name} node={node} {...rest} />
      ))}
    </ul>
  );
}

function Branch({ node, current, open }: BranchProps & { node: FolderNode }) {
  const [isFolded, setFolded] = useState(false);
  const { name, label, icon: Icon, children, warning } = node;
  const unseen = isFolded ? flatten([node]).reduce((sum, each) => sum + each.unseen, 0) : node.unseen;
  return (
    <li>
      <div className={styles.folder} data-unseen={unseen > 0 || undefined} {...dropInto(name)}>
        <a {...linkTo({ folder: name }, open)} aria-current={name === current ? 'page' : undefined} title={warning}>
          {warning ? <TriangleAlert /> : <Icon />}
          <bdi>{label}</bdi>
          {unseen > 0 && (
            <span className={styles.count} role="img" aria-label={`${unseen} unseen`}>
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
      {children.length > 0 && !isFolded && <Branches nodes={children} current={current} open={open} />}
    </li>
  );
}
