import type { ReactNode } from 'react';
import { type Route, useRoutePart } from '../platform/routes/route.ts';
import styles from './panes.module.css';

/** The one that a phone shows. */
const paneOf = ({ view, message, compose }: Route) =>
  view === 'folders' ? 'folders' : message || compose || view ? 'detail' : 'list';

/** Lays the three panes out. They come as elements, so that nothing which happens here draws them again. */
export function Panes({ folders, list, detail }: Record<'folders' | 'list' | 'detail', ReactNode>) {
  return (
    <div className={styles.app} data-pane={useRoutePart(paneOf)}>
      <div className={styles.folders}>{folders}</div>
      <div className={styles.list}>{list}</div>
      <main className={styles.detail}>{detail}</main>
    </div>
  );
}
