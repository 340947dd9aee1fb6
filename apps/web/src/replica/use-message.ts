import type { Key } from '@mailhouse/core/message/key';
import { isOtherMessage, isUpToDate } from '@mailhouse/core/sync/body';
import { findRow, type MailState } from '@mailhouse/core/sync/mail-state';
import { useEffect, useState } from 'react';
import { sentenceOf, statusOf } from '../platform/api/api.ts';
import { useObserved } from '../platform/state/observable.ts';
import { useMail } from './mail-context.ts';

/** A message by key, wherever it has gone. The row is the replica's, if that has it. One key for the life of the view. */
export function useMessage(state: MailState, folder: string, key: Key) {
  const mail = useMail();
  const [opened, setOpened] = useState(() => mail.opened(key));
  const [failure, setFailure] = useState<{ message: string; isGone: boolean }>();
  const [attempt, setAttempt] = useState(0);
  const listed = findRow(state, folder, key) ?? (opened && findRow(state, opened.row.folder, opened.row.key));

  // Without a row, any change in the mailbox may be to this message.
  const isCurrent = opened !== undefined && listed !== undefined && isUpToDate(opened.row, listed);
  const isOffline = useObserved(mail.replica.snapshot).failure !== undefined;
  const version = `${attempt} ${isOffline} ${listed ? (listed.print ?? listed.size) : state.cursor}`;
  // biome-ignore lint/correctness/useExhaustiveDependencies: `version` stands for all that calls for a new read
  useEffect(() => {
    if (isCurrent) return;
    let isWanted = true;
    mail.messages.open(listed ? mail.referenceTo(listed) : { key, folder }).then(
      (message) => {
        if (!isWanted) return;
        mail.messages.noteShown(message.row);
        setOpened(message);
        setFailure(undefined);
      },
      (error) => isWanted && setFailure({ message: sentenceOf(error), isGone: statusOf(error) === 404 }),
    );
    return () => {
      isWanted = false;
    };
  }, [version]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: only for one that was ready, and so is not read again
  useEffect(() => {
    if (isCurrent && listed) mail.messages.noteShown(listed);
  }, []);

  const isGone = failure?.isGone && !listed;
  return {
    row: isGone ? undefined : (listed ?? opened?.row),
    view: isGone || (opened && listed && isOtherMessage(opened.row, listed)) ? undefined : opened?.view,
    failure,
    retry: () => setAttempt(attempt + 1),
  };
}
