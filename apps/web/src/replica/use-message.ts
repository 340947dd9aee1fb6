import type { Key } from '@mailhouse/core/message/key';
import { isOtherMessage, isUpToDate } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import { findRow, type MailState } from '@mailhouse/core/sync/mail-state';
import { useEffect, useMemo, useState } from 'react';
import { sentenceOf, statusOf } from '../platform/api/api.ts';
import { useStateFor } from '../platform/state/use-state-for.ts';
import { useMail } from './mail-context.ts';
import type { OpenedMessage } from './opened-messages.ts';
import { useIsOnline, useMailState } from './use-mail-state.ts';

const LIKENESS = ['key', 'folder', 'number', 'print', 'size', 'epoch', 'fileId'] as const;

const isSameButForMarks = (one?: Row, other?: Row) => LIKENESS.every((name) => one?.[name] === other?.[name]);

/** The row that `useMessage` gave, with the sequences that it has now. */
export const withMarks = (state: MailState, row: Row): Row => findRow(state, row.folder, row.key) ?? row;

/**
 * A message by key, wherever it has gone. Row and view are always of the same message. The row is the replica's, if
 * that has it, but a change of its sequences draws nothing again: read those through `withMarks`.
 */
export function useMessage(folder: string, key: Key | undefined) {
  const mail = useMail();
  const ready = useMemo(() => key && mail.messages.get(key), [mail, key]);
  const [read, setRead] = useStateFor<OpenedMessage>(key);
  const [failure, setFailure] = useStateFor<{ message: string; isGone: boolean } | undefined>(key);
  const [attempt, setAttempt] = useState(0);
  const opened = read ?? ready;
  const listed = useMailState(
    (state) => key && (findRow(state, folder, key) ?? (opened && findRow(state, opened.row.folder, opened.row.key))),
    isSameButForMarks,
  );

  const isOther = opened && listed && isOtherMessage(opened.row, listed);
  const isCurrent = opened && listed && !isOther && isUpToDate(opened.row, listed);
  const isOnline = useIsOnline();
  // Without a row, any change in the mailbox may be to this message.
  const version = useMailState(({ cursor }) => key && (listed ? (listed.print ?? listed.size) : cursor));
  // biome-ignore lint/correctness/useExhaustiveDependencies: these stand for all that calls for a new read
  useEffect(() => {
    if (!key || isCurrent) return;
    let isWanted = true;
    mail.messages.open(listed ? mail.referenceTo(listed) : { key, folder }).then(
      (message) => {
        if (!isWanted) return;
        setRead(message);
        setFailure(undefined);
      },
      (error) => isWanted && setFailure({ message: sentenceOf(error), isGone: statusOf(error) === 404 }),
    );
    return () => {
      isWanted = false;
    };
  }, [key, attempt, isOnline, version, isOther]);

  const row = failure?.isGone && !listed ? undefined : (listed ?? opened?.row);
  const view = row && !isOther ? opened?.view : undefined;
  const shown = view && row;
  useEffect(() => {
    if (shown) mail.messages.noteShown(shown);
  }, [mail, shown]);
  return { row, view, failure, retry: () => setAttempt(attempt + 1) };
}
