import { X } from 'lucide-react';
import { Button } from '../controls/button.tsx';
import { useObserved } from '../replica/observable.ts';
import { Progress } from '../triage/progress.tsx';
import styles from './notice-stack.module.css';
import { dismiss, notices } from './notices.ts';

export function NoticeStack() {
  return (
    <div className={styles.stack} role="status">
      <Progress />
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
