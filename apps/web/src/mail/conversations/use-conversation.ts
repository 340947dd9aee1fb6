import { groupConversations, inReadingOrder, withoutCopies } from '@mailhouse/core/conversations/grouping';
import { idsOf } from '@mailhouse/core/conversations/kinship';
import { limits } from '@mailhouse/core/limits';
import type { Row } from '@mailhouse/core/sync/feed';
import { useMemo } from 'react';
import { api } from '../../platform/api/api.ts';
import { useAnswer } from '../../platform/api/use-answer.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { asItStands } from '../../replica/fetched-rows.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import { useIsGrouped } from './use-is-grouped.ts';

/** While the server's answer is on its way, close kin will do, and they are far quicker to find. */
function storedKin(rows: Row[], row: Row, isThorough: boolean): Row[] {
  const ids = new Set(idsOf(row));
  if (!isThorough) return rows.filter((other) => idsOf(other).some((id) => ids.has(id)));
  return groupConversations([row, ...rows])[0] ?? [];
}

/** The messages before and after one in its conversation. There are none while the list is flat. */
export function useConversation(row: Row | undefined): { earlier: Row[]; later: Row[] } {
  const mail = useMail();
  const state = useMailState((whole) => whole);
  const isGrouped = useIsGrouped();
  const isOnline = !useObserved(mail.replica.snapshot).failure;
  const { answer } = useAnswer(row && isGrouped && isOnline ? state.cursor : undefined, async () =>
    row ? api.conversations.around.query(mail.referenceTo(row)) : { rows: [], remaining: 0 },
  );

  return useMemo(() => {
    if (!row || !isGrouped) return { earlier: [], later: [] };
    const kin =
      answer?.rows.flatMap((other) => asItStands(state, other) ?? []) ?? storedKin(mail.stored.rows(), row, !isOnline);
    const shown = kin.filter(
      ({ key, folder }) => key !== row.key && (folder === row.folder || folder !== state.layout.trash),
    );
    const rows = inReadingOrder(
      withoutCopies([row, ...shown])
        .slice(0, limits.conversationMessages)
        .sort((a, b) => a.number - b.number),
    );
    const at = rows.indexOf(row);
    return { earlier: rows.slice(0, at), later: rows.slice(at + 1) };
  }, [mail, state, row, isGrouped, isOnline, answer]);
}
