import { Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import styles from './callout.module.css';

interface Props {
  /** An error is announced as it appears. */
  tone: 'info' | 'warning' | 'error';
  icon?: LucideIcon;
  actions?: ReactNode;
  children: ReactNode;
}

export function Callout({ tone, icon, actions, children }: Props) {
  const Icon = icon ?? (tone === 'info' ? Info : TriangleAlert);
  return (
    <div className={styles.callout} data-tone={tone} role={tone === 'error' ? 'alert' : undefined}>
      <Icon />
      <div className={styles.text}>{children}</div>
      {actions && <div className={styles.actions}>{actions}</div>}
    </div>
  );
}
