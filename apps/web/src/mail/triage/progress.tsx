import { useEffect } from 'react';
import { Button } from '../../controls/button.tsx';
import styles from '../../controls/notice-stack.module.css';
import { useObserved } from '../../platform/state/observable.ts';
import { jobs } from './jobs.ts';

export function Progress() {
  const running = useObserved(jobs);
  const isBusy = running.length > 0;
  // The steps that have not been queued yet would be left undone.
  useEffect(() => {
    if (!isBusy) return;
    const listening = new AbortController();
    window.addEventListener('beforeunload', (event) => event.preventDefault(), listening);
    return () => listening.abort();
  }, [isBusy]);

  return running.map(({ id, title, done, total, stop }) => (
    <div key={id} className={styles.notice} aria-live="off">
      <p>
        {title}: {done.toLocaleString()} of {total.toLocaleString()}
      </p>
      <progress aria-label={title} value={done} max={total} />
      <Button look="link" onClick={stop}>
        Stop
      </Button>
    </div>
  ));
}
