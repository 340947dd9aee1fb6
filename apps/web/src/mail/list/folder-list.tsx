import { sortRows } from '@mailhouse/core/sorting/list-order';
import type { Listing } from '@mailhouse/core/sync/mail-state';
import { useCallback, useEffect, useMemo, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { Loading } from '../../controls/placeholder.tsx';
import { api } from '../../platform/api/api.ts';
import { useAnswer } from '../../platform/api/use-answer.ts';
import { useRoute } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsOnline, useMailState } from '../../replica/use-mail-state.ts';
import { conversationItems, type Known, learn } from '../conversations/folder-conversations.ts';
import { useIsGrouped } from '../conversations/use-is-grouped.ts';
import type { Item, ListItems } from './list-items.ts';
import { MessageList, PAGE } from './message-list.tsx';
import { numberedItems } from './numbered-items.ts';
import { stretchItems, stretchOf, useRange } from './stretch-items.ts';

const NO_LISTING: Listing = { numbers: [], rows: new Map() };

/** A folder in the chosen order. The device arranges it, unless that takes rows which only the server has. */
export function FolderList({ folder }: { folder: string }) {
  const [state, route, isOnline] = [useMailState((whole) => whole), useRoute(), useIsOnline()];
  const listing = state.listings.get(folder) ?? NO_LISTING;
  const { replica, arrangements } = useMail();
  const isGrouped = useIsGrouped();
  useObserved(arrangements);
  const order = arrangements.orderOf(folder);
  const { sort, isAscending } = order;
  const name = `${sort} ${isAscending} ${isGrouped}`;
  const { offset, count, show } = useRange(name);
  const isPartial = sort !== 'number' && listing.rows.size < listing.numbers.length;

  const fetch = useCallback(
    (offset: number, count: number) => api.lists.sorted.query({ folder, ...order, isGrouped, offset, count }),
    [folder, order, isGrouped],
  );
  const sorted = useAnswer(
    isPartial && isOnline ? `${name} ${offset} ${count} ${state.cursor}` : undefined,
    async () => ({ ...(await fetch(offset, count)), name, offset }),
  );
  const isRemote = isPartial && isOnline && !sorted.error;
  const page = isRemote && sorted.answer?.name === name ? sorted.answer : undefined;
  useEffect(() => {
    if (sort !== 'number') replica.show({ folder, offset: 0, count: 2 * PAGE });
  }, [replica, folder, sort]);

  const [known, setKnown] = useState<Known>();
  const local = useMemo((): ListItems => {
    const items: Item[] = isGrouped
      ? conversationItems(listing, known, order.sort === 'date' ? 'date' : 'number')
      : Array.from(listing.rows.values(), (row) => ({ row, rows: [row] }));
    if (order.sort !== 'number') {
      const byRow = new Map(items.map((item) => [item.row, item]));
      const inOrder = sortRows(byRow.keys(), order).flatMap((row) => byRow.get(row) ?? []);
      return stretchItems({ items: inOrder, offset: 0, total: items.length }, { folder, show });
    }
    return numberedItems({
      ...{ folder, listing, items, isAscending: order.isAscending },
      show(view, positions) {
        show(view.offset, view.count);
        replica.show({ folder, ...positions });
      },
    });
  }, [replica, folder, listing, known, order, isGrouped, show]);
  const remote = useMemo(
    () => page && stretchItems(stretchOf(state, page, folder), { folder, show, fetch }),
    [state, page, folder, show, fetch],
  );

  const inView = Array.from({ length: count }, (_, at) => local.at(offset + at)?.row ?? []).flat();
  const isAsking = isGrouped && isOnline && !isRemote && inView.length > 0;
  useAnswer(isAsking ? `${inView.map(({ key }) => key)} ${state.cursor}` : undefined, async () => {
    const learnt = await learn(known, folder, listing, inView);
    setKnown(learnt.known);
    return learnt;
  });

  const items = isRemote ? remote : local;
  if (!items) return <Loading />;
  return (
    <>
      <div className={pane.callouts}>
        {isPartial && !isRemote && (
          <Callout tone="info">
            Only the {counted(listing.rows.size, 'message')} on this device can be sorted now.
          </Callout>
        )}
        {page && page.remaining > 0 && (
          <Callout tone="info">The index is still being built, so some messages are missing.</Callout>
        )}
      </div>
      <MessageList key={name} layout={state.layout} items={items} route={route} />
    </>
  );
}
