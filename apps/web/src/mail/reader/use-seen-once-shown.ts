import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen, type MailState } from '@mailhouse/core/sync/mail-state';
import { useEffect, useRef } from 'react';
import { useMail } from '../../replica/mail-context.ts';

/** Once only: a message that is marked unseen while it is open stays so. `row` is undefined until the text shows. */
export function useSeenOnceShown({ layout }: MailState, row: Row | undefined): void {
  const mail = useMail();
  const wasShown = useRef(false);
  useEffect(() => {
    if (!row || wasShown.current) return;
    wasShown.current = true;
    if (isUnseen(layout, row)) mail.mark(row, layout.unseen, false);
  });
}
