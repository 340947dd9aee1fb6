import { ChevronDown } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { useIsPhone } from './medium.ts';
import styles from './notices.module.css';

/** The callouts above a message, the gravest first. A phone shows one line of them until more is asked for. */
export function Notices({ children }: { children: ReactNode }) {
  const [isOpen, setOpen] = useState(false);
  const isOneLine = useIsPhone() && !isOpen;
  return (
    <div className={styles.notices} data-one-line={isOneLine || undefined}>
      <div className={styles.list}>{children}</div>
      {isOneLine && <Button icon={ChevronDown} label="Show the notices in full" onClick={() => setOpen(true)} />}
    </div>
  );
}
