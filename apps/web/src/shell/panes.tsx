import { type CSSProperties, lazy, type ReactNode } from 'react';
import { AfterList } from '../controls/after-list.tsx';
import { type Route, useRoutePart } from '../platform/routes/route.ts';
import { useObserved } from '../platform/state/observable.ts';
import { paneWidths } from './pane-widths.ts';
import styles from './panes.module.css';

const PaneEdge = lazy(() => import('./pane-edge.tsx'));

const edgeOf = (pane: 'folders' | 'list') => (
  <AfterList>
    <PaneEdge pane={pane} />
  </AfterList>
);
const EDGES = { folders: edgeOf('folders'), list: edgeOf('list') };

/** The one that a phone shows. */
const paneOf = ({ view, message, compose }: Route) =>
  view === 'folders' ? 'folders' : message || compose || view ? 'detail' : 'list';

const pixels = (width: number | undefined) => (Number.isFinite(width) ? `${width}px` : undefined);

/** Lays the three panes out. They come as elements, so that nothing which happens here draws them again. */
export function Panes({ folders, list, detail }: Record<'folders' | 'list' | 'detail', ReactNode>) {
  const widths = useObserved(paneWidths);
  const style = { '--folders-width': pixels(widths.folders), '--list-width': pixels(widths.list) } as CSSProperties;
  return (
    <div className={styles.app} style={style} data-pane={useRoutePart(paneOf)}>
      <div className={styles.folders} data-resized>
        {folders}
        {EDGES.folders}
      </div>
      <div className={styles.list} data-resized>
        {list}
        {EDGES.list}
      </div>
      <main className={styles.detail}>{detail}</main>
    </div>
  );
}
