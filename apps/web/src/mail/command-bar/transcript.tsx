import { useLayoutEffect, useRef } from 'react';
import { Button } from '../../controls/button.tsx';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import styles from './command-bar.module.css';
import type { Entry } from './console.ts';

interface Props {
  entries: readonly Entry[];
  go(route: Route): void;
  answer(entry: Entry, isYes: boolean): void;
}

/** What the last commands printed, the newest at the bottom. A message's line is a link to it. */
export function Transcript({ entries, go, answer }: Props) {
  const log = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (entries.length > 0) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [entries]);
  return (
    <div
      ref={log}
      className={styles.transcript}
      role="log"
      aria-label="Output"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to be able to scroll it
      tabIndex={0}
      hidden={entries.length === 0}
    >
      {entries.map((entry) => (
        <div key={entry.id} className={styles.entry} aria-busy={!entry.output}>
          <p className={styles.echo}>
            <span>+{entry.request.folder}</span> {entry.request.line}
          </p>
          {!entry.output && <p className={styles.quiet}>Running…</p>}
          {entry.output?.length === 0 && !entry.question && <p className={styles.quiet}>Done.</p>}
          {entry.output?.map(({ text, isError, message }, at) => {
            const key = `${entry.id}.${at}`;
            return message ? (
              <a key={key} {...linkTo({ folder: message.folder, message: message.key }, go)}>
                {text}
              </a>
            ) : (
              <pre key={key} className={isError ? styles.error : undefined}>
                {text}
              </pre>
            );
          })}
          {entry.question && (
            <div className={styles.question}>
              <p>{entry.question}</p>
              <Button look="outline" onClick={() => answer(entry, false)}>
                No
              </Button>
              <Button look="primary" onClick={() => answer(entry, true)}>
                Yes
              </Button>
            </div>
          )}
        </div>
      ))}
    </div>
  );
}
