import type { Layout } from '@mailhouse/core/sync/feed';
import { useLayoutEffect, useRef } from 'react';
import { notify } from '../../platform/notices/notices.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';
import { takeBack } from '../../replica/writing/drafts.ts';

const DOUBLE_CLICK_MS = 1000;

/** The second half of a double click would fall on what has taken the button's place, which may be Delete. */
function ignoreSecondClick(): void {
  const ignore = (event: MouseEvent) => event.detail > 1 && event.stopPropagation();
  window.addEventListener('click', ignore, { capture: true, signal: AbortSignal.timeout(DOUBLE_CLICK_MS) });
}

/** The ways out of the composer. By any other, such as the back gesture, the draft is saved as by `putAside`. */
export function useDraftEndings(inHand: DraftInHand, layout: Layout, leave: () => void) {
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
    ignoreSecondClick();
    leave();
  };

  const putAside = async () => {
    close();
    if (inHand.record.revision === 0 || inHand.record.sending) return;
    await inHand.flush();
    const { problem, delay } = inHand.progress.get();
    if (!problem) notify({ text: delay ? 'Saved on this device.' : `Saved in ${layout.drafts}.` });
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
    const refileBack = record.stored && mail.refile(record.stored, layout.trash);
    const undo = () => {
      refileBack?.();
      void restore?.();
    };
    if (restore || refileBack) notify({ text: 'Discarded.', action: { label: 'Undo', run: undo } });
  };

  return { putAside, send, discard };
}
