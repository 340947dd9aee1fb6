import { useEffect, useSyncExternalStore } from 'react';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { useRoutePart } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsGrouped } from '../conversations/use-is-grouped.ts';
import { MessageList } from './message-list.tsx';

/** More than a tall screen shows. */
const FRONT_LINES = 30;

/** A folder in the chosen order. */
export function FolderList({ folder }: { folder: string }) {
  const mail = useMail();
  const { lists, arrangements } = mail;
  useObserved(arrangements);
  useIsMhView();
  const arrangement = { ...arrangements.orderOf(folder), isGrouped: useIsGrouped() };
  const view = lists.of(folder, arrangement);
  const { items, cutAt, isIndexing } = useSyncExternalStore(view.subscribe, view.get);

  const unplaced = useRoutePart(({ message, in: within }) => {
    const row = message && items.find(message);
    return items.fetch && !within && (!row || items.indexOf(row) < 0) ? message : undefined;
  });
  useEffect(() => {
    if (unplaced) view.seek(unplaced);
  }, [view, unplaced]);

  useEffect(() => {
    const top = Array.from({ length: FRONT_LINES }, (_, at) => items.at(at)?.rows ?? []).flat();
    if (top.length > 0 && items.folder === mail.state.layout.inbox) mail.front.note(top);
  }, [mail, items]);

  return (
    <>
      <div className={pane.callouts}>
        {cutAt !== undefined && (
          <Callout tone="info">Only the {counted(cutAt, 'message')} on this device can be listed now.</Callout>
        )}
        {isIndexing && <Callout tone="info">This folder is still being read, so some messages are missing.</Callout>}
      </div>
      <MessageList key={JSON.stringify(arrangement)} items={items} />
    </>
  );
}
