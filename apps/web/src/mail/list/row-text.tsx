import type { Layout, Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { Check, Flag, Paperclip, Reply, TriangleAlert } from 'lucide-react';
import { type CSSProperties, lazy, memo, Suspense } from 'react';
import { asSentence } from '../../platform/api/api.ts';
import { shortDate } from '../../platform/text/dates.ts';
import { initialsOf } from '../../platform/text/initials.ts';
import { Marked } from '../../platform/text/marked.tsx';
import { folderTitle } from '../../platform/text/titles.ts';
import type { Item } from '../../replica/lists/list-items.ts';
import { Tags } from '../triage/tags.tsx';
import styles from './message-row.module.css';

const ScanLine = lazy(() => import('../scan-lines/scan-line.tsx'));

/** What all the rows of a list share. */
export interface RowLook {
  layout: Layout;
  isMhView: boolean;
  /** `scanned`: drawn by a scan format. */
  form: 'usual' | 'compact' | 'scanned';
  height: number;
  /** Of the folder's highest number, so that every row's text starts at one edge. */
  digits: number;
  time: 'received' | 'date';
  /** How a date is written depends on it. */
  today: number;
  showsFolder: boolean;
}

function correspondent({ from, to, isOwn }: Row): string {
  if (isOwn && to.length > 0) return `To: ${to.map(({ name, address }) => name || address).join(', ')}`;
  return from?.name || from?.address || '(no sender)';
}

/** The colour follows from the address, so it is the same on every device. */
function Initials({ row: { from, to, isOwn } }: { row: Row }) {
  const { name = '', address = '' } = (isOwn && to[0]) || from || {};
  const hue = [...address.toLowerCase()].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  const style: CSSProperties & { '--hue': number } = { '--hue': hue };
  return <span className={styles.initials} style={style} data-letters={initialsOf(name, address)} aria-hidden />;
}

/** What a row shows, which stays as it is while the row moves, opens or is selected. `isCurrent` is for a scan format. */
export const RowText = memo(function RowText({
  item,
  look,
  isCurrent,
}: {
  item: Item;
  look: RowLook;
  isCurrent: boolean;
}) {
  const { row, rows, count = 1, excerpt } = item;
  const { subject, warning } = row;
  const sequences = [...new Set(rows.flatMap((each) => each.sequences))];
  const flag = sequences.includes('flagged') && <Flag className={styles.flag} />;
  const tick = (
    <div className={styles.tick} data-tick>
      <Check />
    </div>
  );
  if (look.form === 'scanned') {
    return (
      <>
        {tick}
        <Suspense>
          <ScanLine row={row} isUnseen={isUnseen(look.layout, row)} isOpen={isCurrent} />
        </Suspense>
        <div className={styles.marks}>
          <Tags sequences={sequences} />
          {flag}
        </div>
      </>
    );
  }
  return (
    <>
      {tick}
      {look.isMhView ? (
        <div className={styles.number} style={{ minWidth: `${Math.max(2, look.digits)}ch` }}>
          {row.number}
        </div>
      ) : (
        <Initials row={row} />
      )}
      <div className={styles.who}>
        <bdi>
          <Marked text={correspondent(row)} />
        </bdi>
        {count > 1 && (
          <span className={styles.aside} title={`${count} messages`}>
            {count}
          </span>
        )}
        {look.showsFolder && <bdi className={styles.aside}>{folderTitle(look.layout, row.folder)}</bdi>}
      </div>
      <div className={styles.date}>{shortDate(row[look.time] ?? row.date)}</div>
      <div className={styles.subject}>
        <bdi>{subject ? <Marked text={subject} /> : '(no subject)'}</bdi>
        {look.form === 'compact' && <Tags sequences={sequences} />}
        {warning && look.form === 'compact' && <TriangleAlert role="img" aria-label={asSentence(warning)} />}
        {row.isReplied && <Reply />}
        {row.hasAttachment && <Paperclip />}
        {flag}
      </div>
      {look.form === 'usual' && (
        <div className={styles.lastLine}>
          <div className={styles.snippet}>
            {warning && (
              <span className={styles.warning}>
                <TriangleAlert />
                {asSentence(warning)}{' '}
              </span>
            )}
            <bdi>
              <Marked text={excerpt ?? row.snippet} />
            </bdi>
          </div>
          <Tags sequences={sequences} />
        </div>
      )}
    </>
  );
});
