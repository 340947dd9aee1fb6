import type { Listing, MailState } from '@mailhouse/core/sync/mail-state';
import { useMemo } from 'react';
import type { Route } from '../navigation/route.ts';
import { useMail } from '../replica/mail-context.ts';
import { itemsByNumber } from './list-items.ts';
import { MessageList } from './message-list.tsx';

interface Props {
  state: MailState;
  folder: string;
  listing: Listing;
  route: Route;
}

export function FolderList({ state, folder, listing, route }: Props) {
  const { replica } = useMail();
  const items = useMemo(() => itemsByNumber(replica, folder, listing), [replica, folder, listing]);
  return <MessageList layout={state.layout} items={items} route={route} />;
}
