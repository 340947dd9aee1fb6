import { find } from 'linkifyjs';
import { memo, type ReactNode } from 'react';
import { Marked } from '../../platform/text/marked.tsx';
import styles from './plain-text.module.css';
import { type Passage, passagesOf } from './quotes.ts';

/** A short quote is the context of the answer below it. A longer one is folded. */
const FOLD_FROM_LINES = 6;
/** Past this, links and folds would cost more than the page can spare. */
const MOST_CHARACTERS = 300_000;

export const PlainText = memo(function PlainText({ text }: { text: string }) {
  return (
    <div className={styles.text}>
      {text.length > MOST_CHARACTERS ? text : <Passages passages={passagesOf(text.trimEnd().split(/\r?\n/))} mayFold />}
    </div>
  );
});

function Passages({ passages, mayFold }: { passages: Passage[]; mayFold?: boolean }) {
  return passages.map((passage) => {
    if ('text' in passage) return <div key={passage.line}>{withLinks(passage.text)}</div>;
    const quote = (
      <blockquote key={passage.line}>
        <Passages passages={passage.quoted} />
      </blockquote>
    );
    if (!mayFold || passage.lineCount < FOLD_FROM_LINES || passages.length === 1) return quote;
    return (
      <details key={passage.line}>
        <summary>{passage.lineCount} quoted lines</summary>
        {quote}
      </details>
    );
  });
}

function withLinks(text: string): ReactNode[] {
  const pieces: ReactNode[] = [];
  let at = 0;
  for (const { start, end, value, href, type } of find(text, { defaultProtocol: 'https' })) {
    // A bare name such as main.rs or setup.sh is more often a file than a site.
    if (type !== 'email' && !/^(?:https?:\/\/|mailto:|www\.)/i.test(value)) continue;
    pieces.push(
      <Marked key={`before ${start}`} text={text.slice(at, start)} />,
      <a key={start} href={href} target="_blank" rel="noreferrer">
        <Marked text={value} />
      </a>,
    );
    at = end;
  }
  return [...pieces, <Marked key="rest" text={text.slice(at)} />];
}
