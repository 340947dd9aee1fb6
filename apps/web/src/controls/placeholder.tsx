import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import styles from './placeholder.module.css';

/** Fills a pane that has nothing to show, and says why. */
export function Placeholder({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}) {
  return (
    <div className={styles.placeholder}>
      <Icon />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Appears only if the wait is long enough to notice. */
export function Loading({ children = 'Loading…' }: { children?: string }) {
  return <p className={`${styles.placeholder} ${styles.late}`}>{children}</p>;
}
