import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { Paperclip } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { useWords } from '../../platform/appearance/view.ts';
import { linkTo, navigate, type Route } from '../../platform/routes/route.ts';
import { shortDate } from '../../platform/text/dates.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { useMessage } from '../../replica/use-message.ts';
import { Body } from '../reader/body.tsx';
import { ColourSwitch } from '../reader/colour-switch.tsx';
import { EnvelopeLines } from '../reader/envelope-lines.tsx';
import { useIsPhone } from '../reader/medium.ts';
import { PartListing } from '../reader/part-listing.tsx';
import { useSeenOnceShown } from '../reader/use-seen-once-shown.ts';
import styles from './other-messages.module.css';

/** More lines than this above the open message would push it down the screen. A phone has room for one. */
const MOST_ABOVE = 4;
/** Unasked. Each is a request, and is marked as seen. */
const MOST_UNFOLDED = 20;

interface Props {
  route: Route;
  /** The open message. */
  open: Row;
}

interface SideProps extends Props {
  rows: Row[];
  side: 'Earlier' | 'Later';
  unfoldsAll: boolean;
}

/** One side of the open message's conversation, a line for each message. */
export function OtherMessages({ rows, side, unfoldsAll, ...rest }: SideProps) {
  const layout = useLayout();
  const say = useWords();
  const isPhone = useIsPhone();
  const [showsAll, setShowsAll] = useState(unfoldsAll);
  // What made the conversation's line bold is read with it. It stays unfolded when that has marked it as seen.
  const [due, setDue] = useState<readonly string[]>([]);
  const isDue = (row: Row) => row.folder === rest.open.folder && isUnseen(layout, row);
  const more =
    side === 'Earlier' && !rest.route.search ? rows.filter((row) => isDue(row) && !due.includes(row.key)) : [];
  if (more.length > 0 && due.length < MOST_UNFOLDED) {
    setDue([...due, ...more.map(({ key }) => key)].slice(0, MOST_UNFOLDED));
  }
  if (rows.length === 0) return null;

  const firstDue = rows.findIndex(({ key }) => due.includes(key));
  const above = firstDue < 0 ? rows : rows.slice(0, firstDue);
  const most = isPhone ? 1 : MOST_ABOVE;
  const hidden = side === 'Earlier' && !showsAll && above.length > most ? above.slice(0, above.length - most + 1) : [];
  const unseen = hidden.filter((row) => isUnseen(layout, row)).length;
  return (
    <ul className={styles.messages} aria-label={`${side} in this conversation`}>
      {hidden.length > 0 && (
        <li>
          <Button look="link" onClick={() => setShowsAll(true)}>
            {hidden.length} earlier messages{unseen > 0 && `, ${unseen} ${say('unread', 'unseen')}`}
          </Button>
        </li>
      )}
      {rows.slice(hidden.length).map((row) => (
        <Line key={row.key} row={row} startsUnfolded={unfoldsAll || due.includes(row.key)} {...rest} />
      ))}
    </ul>
  );
}

function Line({ row, startsUnfolded, ...rest }: Props & { row: Row; startsUnfolded: boolean }) {
  const [isUnfolded, setUnfolded] = useState(startsUnfolded);
  const layout = useLayout();
  const say = useWords();
  const isNew = isUnseen(layout, row);
  return (
    <li>
      <details open={startsUnfolded} onToggle={({ currentTarget }) => setUnfolded(currentTarget.open)}>
        <summary data-unseen={isNew || undefined} aria-description={isNew ? say('unread', 'unseen') : undefined}>
          <bdi className={styles.who}>{row.isOwn ? 'You' : row.from?.name || row.from?.address || '(no sender)'}</bdi>
          <bdi className={styles.snippet}>{isUnfolded ? row.from?.name && row.from.address : row.snippet}</bdi>
          {row.hasAttachment && <Paperclip />}
          {row.folder !== rest.open.folder && <bdi className={styles.folder}>{folderTitle(layout, row.folder)}</bdi>}
          <span className={styles.date}>{shortDate(row.date)}</span>
        </summary>
        {isUnfolded && <Unfolded row={row} {...rest} />}
      </details>
    </li>
  );
}

function Unfolded({ route, row: { folder, key } }: Props & { row: Row }) {
  const { inbox } = useLayout();
  const isPhone = useIsPhone();
  const [isSwitched, setSwitched] = useState(false);
  const { row, view, failure } = useMessage(folder, key);
  useSeenOnceShown(key, view && row);
  const isListed = !route.search && folder === (route.folder ?? inbox);
  const link = linkTo({ folder: route.folder, message: key, in: isListed ? undefined : folder }, (to) =>
    navigate(to, { replace: true }),
  );
  return (
    <div className={styles.unfolded}>
      {row && view ? (
        <>
          {/* On a phone the line above names the sender, and the link leads to the details. */}
          {!isPhone && <EnvelopeLines envelope={view.envelope} />}
          <Body row={row} content={view} isSwitched={isSwitched} />
          <PartListing row={row} parts={view.parts} />
          <p className={styles.ending}>
            <a {...link}>Open, to answer or file it</a>
            <ColourSwitch blocks={view.blocks} run={() => setSwitched(!isSwitched)} />
          </p>
        </>
      ) : (
        failure && <Callout tone="error">{failure.message}</Callout>
      )}
    </div>
  );
}
