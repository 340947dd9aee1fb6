import { addressPrefix, draftField } from '@mailhouse/core/draft/draft';
import type { Entry, Recipient } from '@mailhouse/server/jobs/outbox/entry';
import { Send } from 'lucide-react';
import { Button } from '../../controls/button.tsx';
import { Page } from '../../controls/page.tsx';
import { Placeholder } from '../../controls/placeholder.tsx';
import { asSentence } from '../../platform/api/api.ts';
import type { Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { longDate } from '../../platform/text/dates.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';
import { takeBack } from '../../replica/writing/drafts.ts';
import { editEntry, needsAttention } from '../../replica/writing/send-queue.ts';
import styles from './queue-view.module.css';

const RECIPIENT_STATES: Record<Recipient['state'], string> = {
  waiting: 'waiting',
  sent: 'sent',
  failed: 'not sent',
  uncertain: 'uncertain',
};

function summaryOf({ state, attempts, dueAt, recipients }: Entry): string {
  const when = longDate(dueAt / 1000);
  if (state === 'waiting') return attempts > 0 ? `Delayed. The next try is on ${when}.` : `Goes on ${when}.`;
  if (state === 'uncertain') return 'It is uncertain whether this went. Sending it again may give a second copy.';
  if (state !== 'failed') return state === 'sent' ? 'Sent.' : 'Sending…';
  const isPartly = recipients.some((recipient) => recipient.state === 'sent');
  return `${isPartly ? 'Not everyone got it' : 'Nobody got it'}. The draft is kept.`;
}

/** Mail that has not gone yet: what the server holds, and what is only on this device. */
export function QueueView({ route }: { route: Route }) {
  const mail = useMail();
  const entries = useObserved(mail.sendQueue.entries);
  const local = useObserved(mail.drafts.waiting);
  return (
    <Page title="Send queue" route={route}>
      {entries.length + local.length === 0 ? (
        <Placeholder icon={Send} title="Nothing is waiting">
          <p>Mail that is scheduled, delayed or refused shows here.</p>
        </Placeholder>
      ) : (
        <ul className={styles.queue} aria-label="Waiting mail">
          {entries.map((entry) => (
            <QueuedItem key={entry.id} entry={entry} />
          ))}
          {local.map((draft) => (
            <LocalItem key={draft.record.id} inHand={draft} />
          ))}
        </ul>
      )}
    </Page>
  );
}

function QueuedItem({ entry }: { entry: Entry }) {
  const { sendQueue } = useMail();
  const { state, subject, problem, recipients } = entry;
  const action = (name: Parameters<typeof sendQueue.act>[0], label: string) => (
    <Button look="outline" onClick={() => sendQueue.act(name, entry)}>
      {label}
    </Button>
  );
  // An edit would stop it anyway, while the queue went on promising to send it.
  const isScheduled = state === 'waiting' && entry.attempts === 0;
  const edit = async () => (!isScheduled || (await sendQueue.takeBack(entry))) && editEntry(entry);
  return (
    <li data-problem={needsAttention(entry) || undefined}>
      <h3 dir="auto">{subject || '(no subject)'}</h3>
      <p>
        {summaryOf(entry)} {problem && asSentence(problem)}
      </p>
      <ul className={styles.recipients}>
        {recipients.map((recipient) => (
          <li key={recipient.address}>
            <b>{recipient.address}</b>: {RECIPIENT_STATES[recipient.state]}
            {recipient.state !== 'sent' && recipient.reply && ` (${recipient.reply})`}
          </li>
        ))}
      </ul>
      <div className={styles.actions}>
        {state === 'waiting' && action('sendNow', 'Send now')}
        {state === 'waiting' && action('cancel', 'Cancel')}
        {state === 'uncertain' && action('confirm', 'It arrived')}
        {(state === 'failed' || state === 'uncertain') && action('sendNow', 'Try again')}
        {state !== 'sending' && state !== 'sent' && (
          <Button look="outline" onClick={edit}>
            Edit draft
          </Button>
        )}
        {needsAttention(entry) && action('dismiss', 'Dismiss')}
      </div>
    </li>
  );
}

function LocalItem({ inHand }: { inHand: DraftInHand }) {
  const { record, problem, delay } = useObserved(inHand.progress);
  const { draft, sending } = record;
  return (
    <li data-problem={problem ? true : undefined}>
      <h3 dir="auto">{draftField(draft, 'Subject') || '(no subject)'}</h3>
      <p>
        {sending ? 'Goes as soon as the server has it.' : 'A draft on this device.'} {problem ?? delay}
      </p>
      <p className={styles.recipients}>{draftField(draft, `${addressPrefix(draft)}To`)}</p>
      <div className={styles.actions}>
        <Button look="outline" onClick={() => takeBack(inHand)}>
          Edit draft
        </Button>
      </div>
    </li>
  );
}
