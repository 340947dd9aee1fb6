import type { Row } from '@mailhouse/core/sync/feed';
import { Flag, Paperclip, Reply, TriangleAlert } from 'lucide-react';
import { lazy, memo, Suspense } from 'react';
import { asSentence } from '../server/api.ts';
import { shortDate } from '../text/dates.ts';
import { Marked } from '../text/marked.tsx';
import styles from './message-row.module.css';

export const ROW_HEIGHT = 72;

const ScanLine = lazy(() => import('../studio/scan-line.tsx'));

interface Props {
  row: Row;
  top: number;
  /** Given when a scan format draws the row. */
  scanHeight?: number | undefined;
  position: number;
  total: number;
  /** Of the folder's highest number, so that every row's text starts at one edge. */
  digits: number;
  /** Of the messages in its conversation. */
  count?: number;
  excerpt?: string;
  showsFolder: boolean;
  isUnseen: boolean;
  isFlagged: boolean;
  isOpen: boolean;
  open(row: Row): void;
}

function correspondent({ from, to, isOwn }: Row): string {
  if (isOwn && to.length > 0) return `To: ${to.map(({ name, address }) => name || address).join(', ')}`;
  return from?.name || from?.address || '(no sender)';
}

export const MessageRow = memo(function MessageRow({
  row,
  top,
  scanHeight,
  position,
  total,
  digits,
  count = 1,
  excerpt,
  showsFolder,
  isUnseen,
  isFlagged,
  isOpen,
  open,
}: Props) {
  const { key, number, date, subject, snippet, warning, isReplied, hasAttachment } = row;
  const marks = [isUnseen && 'unseen', isFlagged && 'flagged', isReplied && 'replied', hasAttachment && 'attachment'];
  if (count > 1) marks.push(`${count} messages`);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the listbox has the focus and takes the keys
    // biome-ignore lint/a11y/useFocusableInteractive: it points at the open row with aria-activedescendant
    <div
      id={`row-${key}`}
      className={styles.row}
      style={{ top, height: scanHeight ?? ROW_HEIGHT }}
      data-scanned={scanHeight && ''}
      role="option"
      aria-selected={isOpen}
      aria-posinset={position}
      aria-setsize={total}
      aria-description={marks.filter(Boolean).join(', ') || undefined}
      data-unseen={isUnseen || undefined}
      onClick={() => open(row)}
    >
      {scanHeight && (
        <Suspense>
          <ScanLine row={row} isUnseen={isUnseen} isOpen={isOpen} />
        </Suspense>
      )}
      <div className={styles.number} style={{ minWidth: `${Math.max(2, digits)}ch` }}>
        {number}
      </div>
      <div className={styles.who}>
        <bdi>
          <Marked text={correspondent(row)} />
        </bdi>
        {count > 1 && <span className={styles.aside}>{count}</span>}
        {showsFolder && <bdi className={styles.aside}>{row.folder}</bdi>}
      </div>
      <div className={styles.date}>{shortDate(date)}</div>
      <div className={styles.subject}>
        <bdi>{subject ? <Marked text={subject} /> : '(no subject)'}</bdi>
        {isReplied && <Reply />}
        {hasAttachment && <Paperclip />}
        {isFlagged && <Flag className={styles.flag} />}
      </div>
      <div className={styles.snippet}>
        {warning && (
          <span className={styles.warning}>
            <TriangleAlert />
            {asSentence(warning)}{' '}
          </span>
        )}
        <bdi>
          <Marked text={excerpt ?? snippet} />
        </bdi>
      </div>
    </div>
  );
});
