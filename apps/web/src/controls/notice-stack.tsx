import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { dismiss, notices } from '../platform/notices/notices.ts';
import { useObserved } from '../platform/state/observable.ts';
import { Button } from './button.tsx';
import styles from './notice-stack.module.css';

/** `children` stand above the notices. */
export function NoticeStack({ children }: { children?: ReactNode }) {
  return (
    <div className={styles.stack} role="status">
      {children}
      {useObserved(notices).map((notice) => (
        <div key={notice.text} className={styles.notice} data-problem={notice.isProblem}>
          <p>{notice.text}</p>
          {notice.action && (
            <Button
              look="link"
              onClick={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </Button>
          )}
          <Button icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
