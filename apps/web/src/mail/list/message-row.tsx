import type { Row } from '@mailhouse/core/sync/feed';
import { Check, Flag, Paperclip, Reply, TriangleAlert } from 'lucide-react';
import { lazy, memo, Suspense } from 'react';
import { asSentence } from '../../platform/api/api.ts';
import { useIsCompact } from '../../platform/appearance/appearance.ts';
import { shortDate } from '../../platform/text/dates.ts';
import { Marked } from '../../platform/text/marked.tsx';
import { useIsSelected } from '../triage/selection.ts';
import { Tags } from '../triage/tags.tsx';
import type { ListItems } from './list-items.ts';
import styles from './message-row.module.css';

const HEIGHT = 72;
const COMPACT_HEIGHT = 48;

/** Search results keep their third line, which shows the match. */
export const useRowHeight = ({ folder }: ListItems) =>
  useIsCompact() && folder !== undefined ? COMPACT_HEIGHT : HEIGHT;

const ScanLine = lazy(() => import('../scan-lines/scan-line.tsx'));

interface Props {
  row: Row;
  top: number;
  height: number;
  /** Whether a scan format draws the row. */
  isScanned: boolean;
  position: number;
  total: number;
  /** Of the folder's highest number, so that every row's text starts at one edge. */
  digits: number;
  /** Of the messages in its conversation. */
  count?: number;
  excerpt?: string;
  showsFolder: boolean;
  isUnseen: boolean;
  /** Of all the messages that it stands for, with spaces between them: a new array would defeat `memo`. */
  sequences: string;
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
  height,
  isScanned,
  position,
  total,
  digits,
  count = 1,
  excerpt,
  showsFolder,
  isUnseen,
  sequences,
  isOpen,
  open,
}: Props) {
  const { key, number, date, subject, snippet, warning, isReplied, hasAttachment } = row;
  const isSelected = useIsSelected(key);
  const names = sequences.split(' ').filter(Boolean);
  const isFlagged = names.includes('flagged');
  const isCompact = !isScanned && height < HEIGHT;
  const marks = [isUnseen && 'unseen', isFlagged && 'flagged', isReplied && 'replied', hasAttachment && 'attachment'];
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the listbox has the focus and takes the keys
    // biome-ignore lint/a11y/useFocusableInteractive: it points at the open row with aria-activedescendant
    <div
      id={`row-${key}`}
      className={styles.row}
      style={{ top, height }}
      data-scanned={isScanned || undefined}
      role="option"
      aria-selected={isSelected ?? isOpen}
      aria-posinset={position}
      aria-setsize={total}
      aria-description={marks.filter(Boolean).join(', ') || undefined}
      data-unseen={isUnseen || undefined}
      data-open={isOpen || undefined}
      data-ticked={isSelected}
      data-compact={isCompact || undefined}
      draggable
      onClick={() => open(row)}
    >
      {isScanned && (
        <Suspense>
          <ScanLine row={row} isUnseen={isUnseen} isOpen={isOpen} />
        </Suspense>
      )}
      <div className={styles.tick} data-tick>
        <Check />
      </div>
      <div className={styles.number} style={{ minWidth: `${Math.max(2, digits)}ch` }}>
        {number}
      </div>
      <div className={styles.who}>
        <bdi>
          <Marked text={correspondent(row)} />
        </bdi>
        {count > 1 && (
          <span className={styles.aside} title={`${count} messages`}>
            {count}
          </span>
        )}
        {showsFolder && <bdi className={styles.aside}>{row.folder}</bdi>}
      </div>
      <div className={styles.date}>{shortDate(date)}</div>
      <div className={styles.subject}>
        <bdi>{subject ? <Marked text={subject} /> : '(no subject)'}</bdi>
        <Tags sequences={names} />
        {warning && isCompact && <TriangleAlert role="img" aria-label={asSentence(warning)} />}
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
