import type { Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { useEffect, useRef } from 'react';
import { useMail } from '../../replica/mail-context.ts';
import { withMarks } from '../../replica/use-message.ts';

/**
 * Once for each opening: a message that is marked unseen while it is open stays so. `row` is undefined until the text
 * of the message with that key shows.
 */
export function useSeenOnceShown(key: Key | undefined, row: Row | undefined): void {
  const mail = useMail();
  const shown = useRef<Key>(undefined);
  useEffect(() => {
    if (shown.current === key) return;
    shown.current = row && key;
    const { state } = mail;
    if (row && isUnseen(state.layout, withMarks(state, row))) mail.mark(row, state.layout.unseen, false);
  });
}
