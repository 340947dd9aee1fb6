import type { Envelope, Person } from '@mailhouse/core/reading/envelope';
import { useState } from 'react';
import { longDate } from '../../platform/text/dates.ts';
import styles from './envelope-lines.module.css';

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

export function EnvelopeLines({ envelope: { from, to, cc, replyTo, date, more } }: { envelope: Envelope }) {
  const otherReplyTo = replyTo.filter(({ address }) => !from.some((sender) => sender.address === address));
  const lines = [
    { label: 'From', people: from, unlisted: more?.from },
    { label: 'To', people: to, unlisted: more?.to },
    { label: 'Cc', people: cc, unlisted: more?.cc },
    { label: 'Reply-To', people: otherReplyTo, unlisted: more?.replyTo },
  ];
  return (
    <dl className={styles.envelope}>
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
  );
}
