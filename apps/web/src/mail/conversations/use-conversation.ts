import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { useEffect } from 'react';
import { useMail } from '../../replica/mail-context.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import { useIsGrouped } from './use-is-grouped.ts';

interface Sides {
  earlier: Row[];
  later: Row[];
}

const ALONE: Sides = { earlier: [], later: [] };

/** The messages before and after one in its conversation, whose flags may be stale. There are none while the list is flat. */
export function useConversation(row: Row | undefined): Sides {
  const mail = useMail();
  const isGrouped = useIsGrouped();
  const member = isGrouped ? row : undefined;
  useEffect(() => {
    mail.conversations.show('reader', { rows: member ? [member] : [] });
    return () => mail.conversations.show('reader', { rows: [] });
  }, [mail, member]);

  const shownOf = ({ earlier, later }: Sides) =>
    [earlier, later]
      .map((rows) => rows.map((each) => [each.key, each.folder, each.print, isUnseen(mail.state.layout, each)]))
      .join('|');
  return useMailState(
    (state) => (member ? mail.conversations.around(state, member) : ALONE),
    (one, other) => shownOf(one) === shownOf(other),
  );
}
