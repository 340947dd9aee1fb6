import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { leaveFor, linkTo, type Route } from '../platform/routes/route.ts';
import { LinkButton } from './button.tsx';
import styles from './page.module.css';
import pane from './pane.module.css';

interface Props {
  title: string;
  route: Route;
  /** Stays in view, under the title. */
  navigation?: ReactNode;
  children: ReactNode;
}

/** A view that takes the reader's place. */
export function Page({ title, route, navigation, children }: Props) {
  return (
    <div className={pane.pane}>
      <header className={pane.bar}>
        <LinkButton icon={X} label="Close" {...linkTo({ folder: route.folder }, leaveFor)} />
        <h2>{title}</h2>
      </header>
      {navigation}
      <div className={styles.page}>{children}</div>
    </div>
  );
}
