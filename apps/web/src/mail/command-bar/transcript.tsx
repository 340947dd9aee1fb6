import { useLayoutEffect, useRef } from 'react';
import { Button } from '../../controls/button.tsx';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import styles from './command-bar.module.css';
import type { Entry } from './console.ts';
import { helpTopic } from './help.ts';

interface Props {
  entries: readonly Entry[];
  go(route: Route): void;
  answer(entry: Entry, isYes: boolean): void;
  undo(entry: Entry): void;
}

/** What the last commands printed, the newest at the bottom. A message's line is a link to it. */
export function Transcript({ entries, go, answer, undo }: Props) {
  const log = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // Help is read from its start, and a listing from its end.
    const [last, isHelp] = [log.current?.lastElementChild, helpTopic(entries.at(-1)?.request.line ?? '') !== undefined];
    if (last instanceof HTMLElement) log.current?.scrollTo(0, isHelp ? last.offsetTop : log.current.scrollHeight);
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
            <span>+{entry.source ?? entry.request.folder}</span> {entry.request.line}
          </p>
          {!entry.output && <p className={styles.quiet}>Running…</p>}
          {entry.paragraphs?.map((text) => (
            <div key={text} className={styles.words}>
              <p>{text}</p>
              {entry.undo && (
                <Button look="outline" onClick={() => undo(entry)}>
                  Undo
                </Button>
              )}
            </div>
          ))}
          {entry.output?.length === 0 && !entry.question && !entry.paragraphs && <p className={styles.quiet}>Done.</p>}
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
            <div className={styles.words}>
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
