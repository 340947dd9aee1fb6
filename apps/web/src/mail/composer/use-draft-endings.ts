import { useLayoutEffect, useRef } from 'react';
import { ignoreSecondTap } from '../../controls/second-tap.ts';
import { notify } from '../../platform/notices/notices.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';
import { takeBack } from '../../replica/writing/drafts.ts';

/** The ways out of the composer. By any other, such as the back gesture, the draft is saved as by `putAside`. */
export function useDraftEndings(inHand: DraftInHand, leave: () => void) {
  const mail = useMail();
  const isShown = useRef(false);
  useLayoutEffect(() => {
    isShown.current = true;
    return () => {
      isShown.current = false;
    };
  }, []);
  const close = () => {
    if (!isShown.current) return;
    isShown.current = false;
    ignoreSecondTap();
    leave();
  };

  const putAside = async () => {
    close();
    if (inHand.record.revision === 0 || inHand.record.sending) return;
    await inHand.flush();
    const { problem, delay } = inHand.progress.get();
    const { layout } = mail.state;
    const waiting = inHand.isOnDevice ? 'Saved on this device.' : 'The draft is not saved yet. Keep this page open.';
    if (!problem) notify({ text: delay ? waiting : `Saved in ${folderTitle(layout, layout.drafts)}.` });
  };

  const send = async (at?: number) => {
    await inHand.send(at);
    const { problem, delay } = inHand.progress.get();
    if (problem) return;
    close();
    if (!delay) return;
    notify({
      text: `${delay} The message will go as soon as it can.`,
      action: { label: 'Undo', run: () => takeBack(inHand) },
    });
  };

  /** Whatever was written goes to the trash, or stays in this page, so that Undo can fetch it. */
  const discard = async () => {
    await inHand.flush();
    const { record, hasWork } = inHand;
    const restore = hasWork ? await mail.drafts.forgetForNow(inHand) : void mail.drafts.forget(inHand);
    close();
    const refileBack = record.stored && mail.refile(record.stored, mail.state.layout.trash);
    const undo = () => {
      refileBack?.();
      void restore?.();
    };
    if (restore || refileBack) notify({ text: 'Discarded.', action: { label: 'Undo', run: undo } });
  };

  return { putAside, send, discard };
}
