import type { Envelope, Person } from '@mailhouse/core/reading/envelope';
import { ChevronDown, ChevronUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { longDate, shortDate } from '../../platform/text/dates.ts';
import styles from './envelope-lines.module.css';
import { useIsPhone } from './medium.ts';

const FIRST_PEOPLE = 6;

/** The address always shows, because anyone can claim any name. */
function People({ people, unlisted }: { people: Person[]; unlisted: number }) {
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? people : people.slice(0, FIRST_PEOPLE);
  return (
    <>
      {shown.map(({ name, address }, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: people repeat, and hold no state
        <span key={index}>
          {index > 0 && ', '}
          <bdi className={styles.name}>{name || address}</bdi>
          {name && address && <bdi>{` <${address}>`}</bdi>}
        </span>
      ))}
      {shown.length < people.length ? (
        <button type="button" className={styles.more} onClick={() => setShowsAll(true)}>
          and {(people.length - shown.length + unlisted).toLocaleString()} more
        </button>
      ) : (
        unlisted > 0 && (
          <span>
            {people.length > 0 ? ` and ${unlisted.toLocaleString()} more` : unlisted.toLocaleString()}, not shown here.
            Download the message to see them.
          </span>
        )
      )}
    </>
  );
}

interface Props {
  envelope: Envelope;
  /** Buttons, beside the sender. */
  tools?: ReactNode;
  /** Further details. */
  children?: ReactNode;
}

/** Who wrote to whom, and when. A phone shows the sender's line alone until it is tapped. */
export function EnvelopeLines({ envelope: { from, to, cc, replyTo, date, more }, tools, children }: Props) {
  const [isDetailed, setDetailed] = useState(false);
  const isPhone = useIsPhone();
  const isBrief = isPhone && !isDetailed;
  const otherReplyTo = replyTo.filter(({ address }) => !from.some((sender) => sender.address === address));
  const lines = [
    { label: 'From', people: from, unlisted: more?.from },
    { label: 'To', people: to, unlisted: more?.to },
    { label: 'Cc', people: cc, unlisted: more?.cc },
    { label: 'Reply-To', people: otherReplyTo, unlisted: more?.replyTo },
  ];
  return (
    <div className={styles.envelope} data-brief={isBrief || undefined}>
      {isBrief ? (
        <button
          type="button"
          className={styles.brief}
          aria-expanded={false}
          title="Details"
          onClick={() => setDetailed(true)}
        >
          <span data-field="From">
            {from.length > 0 ? <People people={from.slice(0, 1)} unlisted={0} /> : '(no sender)'}
          </span>
          {date !== undefined && <small>{shortDate(date)}</small>}
          <ChevronDown />
        </button>
      ) : (
        <div className={styles.details}>
          <dl>
            {lines.map(
              ({ label, people, unlisted = 0 }) =>
                people.length + unlisted > 0 && (
                  <div key={label} data-field={label}>
                    <dt>{label}</dt>
                    <dd>
                      <People people={people} unlisted={unlisted} />
                    </dd>
                  </div>
                ),
            )}
            {date !== undefined && (
              <div>
                <dt>Date</dt>
                <dd>{longDate(date)}</dd>
              </div>
            )}
          </dl>
          {children}
        </div>
      )}
      {isPhone && isDetailed && (
        <Button icon={ChevronUp} label="Hide details" autoFocus onClick={() => setDetailed(false)} />
      )}
      {tools}
    </div>
  );
}
