import type { MailState } from '@mailhouse/core/sync/mail-state';
import { useSelected } from '../platform/state/observable.ts';
import { useMail } from './mail-context.ts';

/** A part of the replica's state. Select no more than the view shows: it is drawn again whenever that changes. */
export function useMailState<Part>(select: (state: MailState) => Part, isSame?: (one: Part, other: Part) => boolean) {
  const mail = useMail();
  return useSelected(mail.replica.snapshot, () => select(mail.state), isSame);
}

export const useLayout = () => useMailState(({ layout }) => layout);

/** Whether the server answers. */
export const useIsOnline = () => useSelected(useMail().replica.snapshot, ({ failure }) => !failure);
