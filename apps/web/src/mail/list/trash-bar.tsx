import { type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import { TRASH_DAYS } from '@mailhouse/core/sync/roles';
import { useEffect, useState } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { Button } from '../../controls/button.tsx';
import { Modal } from '../../controls/modal.tsx';
import { newId, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { currentRoute, navigate } from '../../platform/routes/route.ts';
import { useSelected } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import type { Mail } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsOnline, useMailState } from '../../replica/use-mail-state.ts';
import { feed, jobs } from '../triage/jobs.ts';
import { clearSelection, fetchTargets, selection, type Target, targetsOf } from '../triage/selection.ts';
import { removeSteps } from '../triage/steps.ts';
import styles from './list-pane.module.css';

const WORKING = 'Emptying the trash';

/** The trash as it was when the button was pressed. What comes in after that stays. */
interface Seen {
  count: number;
  /** Whether this device can name every message by itself. */
  isHeld: boolean;
  targets: Promise<Target[]>;
}

async function targetsIn(mail: Mail, folder: string, listing: Listing): Promise<Target[]> {
  const held = targetsOf(mail, listing.rows.values());
  if (held.length === listing.numbers.length) return held;
  const isWanted = ({ number = 0 }: Target) => positionOf(listing, number) >= 0 && !listing.rows.has(number);
  return [...held, ...(await fetchTargets(mail, { folder })).filter(isWanted)];
}

/** Shows as work in hand, since a server that is still reading a large trash takes a while. Undefined once stopped. */
function waitForTargets({ count, targets }: Seen): Promise<Target[] | undefined> {
  const id = newId();
  return new Promise<Target[] | undefined>((resolve, reject) => {
    jobs.set([...jobs.get(), { id, title: WORKING, done: 0, total: count, stop: () => resolve(undefined) }]);
    targets.then(resolve, reject);
  }).finally(() => jobs.set(jobs.get().filter((job) => job.id !== id)));
}

async function empty(mail: Mail, folder: string, seen: Seen): Promise<void> {
  const { replica } = mail;
  const targets = await waitForTargets(seen);
  if (!targets) return;
  if (targets.some(({ key }) => selection.get().has(key))) clearSelection();
  const { message } = currentRoute();
  if (targets.some(({ key }) => key === message)) navigate({ folder }, { replace: true });
  const taken = await feed(replica, WORKING, removeSteps(targets));
  await replica.pushed();
  const messages = counted(
    taken.reduce((sum, { operation }) => sum + operation.messages.length, 0),
    'message',
  );
  const isWaiting = replica.snapshot.get().failure !== undefined;
  notify({
    text: isWaiting ? `${messages} will be deleted when the server can be reached.` : `Deleted ${messages} for good.`,
  });
}

/** Says how long mail stays in the trash, and empties it. */
export default function TrashBar({ folder }: { folder: string }) {
  const mail = useMail();
  const isOnline = useIsOnline();
  const hasMail = useMailState(({ listings }) => Boolean(listings.get(folder)?.numbers.length));
  const isEmptying = useSelected(jobs, (running) => running.some(({ title }) => title === WORKING));
  const emptiesItself = useSelected(mail.preferences, (known) => known?.emptiesTrash);
  const [seen, setSeen] = useState<Seen>();
  // Another device may have changed the setting. Offline, what is known has to do.
  useEffect(() => void mail.preferences.load().catch(() => {}), [mail]);

  const ask = () => {
    const listing = mail.state.listings.get(folder);
    if (!listing) return;
    const count = listing.numbers.length;
    const targets = targetsIn(mail, folder, listing);
    // A failure is told only if the answer is yes.
    targets.catch(() => {});
    setSeen({ count, isHeld: listing.rows.size === count, targets });
  };
  useActions(hasMail && !isEmptying ? [{ id: 'empty-trash', title: 'Empty trash', run: ask }] : []);
  return (
    <>
      {hasMail && (
        <div className={styles.trash}>
          <p>
            {emptiesItself !== undefined &&
              (emptiesItself ? `Kept here for ${TRASH_DAYS} days.` : 'Kept here until you empty it.')}
          </p>
          <Button look="link" disabled={isEmptying} onClick={ask}>
            Empty trash
          </Button>
        </div>
      )}
      {seen && <Question folder={folder} seen={seen} isOnline={isOnline} close={() => setSeen(undefined)} />}
    </>
  );
}

interface QuestionProps {
  folder: string;
  seen: Seen;
  isOnline: boolean;
  close(): void;
}

function Question({ folder, seen, isOnline, close }: QuestionProps) {
  const { count, isHeld } = seen;
  const mail = useMail();
  if (!isOnline && !isHeld) {
    return (
      <Modal title="The trash can’t be emptied now" close={close} closeLabel="Close">
        <p>Some of its messages are not on this device. Try again when the server can be reached.</p>
      </Modal>
    );
  }
  const confirm = () => {
    close();
    empty(mail, folder, seen).catch((error) =>
      notify({ text: `The trash was not emptied. ${sentenceOf(error)}`, isProblem: true }),
    );
  };
  const button = (
    <Button look="primary" onClick={confirm}>
      Delete
    </Button>
  );
  return (
    <Modal title={`Delete ${counted(count, 'message')} for good?`} isAlert close={close} buttons={button}>
      <p>This empties the trash, and can’t be undone.</p>
      {!isOnline && <p>The server can’t be reached, so other devices keep them until it can.</p>}
    </Modal>
  );
}
