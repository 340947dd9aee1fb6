import { find } from 'linkifyjs';
import { memo, type ReactNode, useState } from 'react';
import { useObserved } from '../../platform/state/observable.ts';
import { highlighter, Marked } from '../../platform/text/marked.tsx';
import { counted } from '../../platform/text/sizes.ts';
import { foldingOf } from './history.ts';
import { useIsPrinting } from './medium.ts';
import styles from './plain-text.module.css';
import { linesOfText, type Passage, passagesOf } from './quotes.ts';

/** A short quote is the context of the answer below it. A longer one is folded. */
const FOLD_FROM_LINES = 6;
/** Past this, links and folds would cost more than the page can spare. */
const MOST_CHARACTERS = 300_000;

/** Only a line with one of these can hold a link that we show, and looking for links is slow. */
const LINE_WITH_LINK = /@|:\/\/|www\./i;

export const PlainText = memo(function PlainText({ text, subject }: { text: string; subject: string }) {
  if (text.length > MOST_CHARACTERS) return <div className={styles.text}>{text}</div>;
  const lines = text.trimEnd().split(/\r?\n/);
  const { mayFold, history } = foldingOf(linesOfText(lines), subject);
  const { start, end } = history ?? { start: lines.length, end: lines.length };
  const passages = (from: number, to?: number) => passagesOf(lines.slice(from, to));
  return (
    <div className={styles.text}>
      <Passages passages={passages(0, start)} mayFold={mayFold} />
      {history && <Fold passages={passages(start, end)} lineCount={end - start} />}
      <Passages passages={passages(end)} />
    </div>
  );
});

function Passages({ passages, mayFold }: { passages: Passage[]; mayFold?: boolean }) {
  return passages.map((passage) => {
    if ('text' in passage) return <div key={passage.line}>{withLinks(passage.text)}</div>;
    return mayFold && passage.lineCount >= FOLD_FROM_LINES ? (
      <Fold key={passage.line} passages={[passage]} lineCount={passage.lineCount} />
    ) : (
      <blockquote key={passage.line}>
        <Passages passages={passage.quoted} />
      </blockquote>
    );
  });
}

const textOf = (passages: Passage[]): string =>
  passages.map((passage) => ('text' in passage ? passage.text : textOf(passage.quoted))).join('');

/** It opens by itself for a match of the search, and on paper. */
function Fold({ passages, lineCount }: { passages: Passage[]; lineCount: number }) {
  const [wasOpened, setOpened] = useState(false);
  const matchesIn = useObserved(highlighter);
  const isPrinting = useIsPrinting();
  const hasMatch = matchesIn !== undefined && matchesIn(textOf(passages)).length > 0;
  const isOpen = isPrinting || hasMatch || wasOpened;
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => isPrinting || setOpened(currentTarget.open)}>
      <summary>{counted(lineCount, 'quoted line')}</summary>
      <Passages passages={passages} />
    </details>
  );
}

function* linksIn(text: string) {
  let offset = 0;
  for (const line of text.split('\n')) {
    for (const link of LINE_WITH_LINK.test(line) ? find(line, { defaultProtocol: 'https' }) : []) {
      yield { ...link, start: offset + link.start, end: offset + link.end };
    }
    offset += line.length + 1;
  }
}

function withLinks(text: string): ReactNode[] {
  const pieces: ReactNode[] = [];
  let at = 0;
  for (const { start, end, value, href, type } of linksIn(text)) {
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
