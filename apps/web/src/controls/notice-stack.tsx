import { X } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { dismiss, type Notice, notices } from '../platform/notices/notices.ts';
import { useObserved } from '../platform/state/observable.ts';
import { Button } from './button.tsx';
import styles from './notice-stack.module.css';
import { ignoreSecondTap } from './second-tap.ts';

/** `children` stand above the notices. */
export function NoticeStack({ children }: { children?: ReactNode }) {
  return (
    <div className={styles.stack} role="status">
      {children}
      {useObserved(notices).map((notice) => (
        <NoticeLine key={notice.text} notice={notice} />
      ))}
    </div>
  );
}

const NoticeLine = memo(function NoticeLine({ notice }: { notice: Notice }) {
  const { text, isProblem, action } = notice;
  const close = () => {
    ignoreSecondTap();
    dismiss(notice);
  };
  return (
    <div className={styles.notice} data-problem={isProblem}>
      <p>{text}</p>
      {action && (
        <Button
          look="link"
          onClick={() => {
            close();
            action.run();
          }}
        >
          {action.label}
        </Button>
      )}
      <Button icon={X} label="Dismiss" onClick={close} />
    </div>
  );
});
