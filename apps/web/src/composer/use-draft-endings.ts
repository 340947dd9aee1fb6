import type { Layout } from '@mailhouse/core/sync/feed';
import { useEffect, useEffectEvent, useRef } from 'react';
import { leaveFor, navigate, type Route } from '../navigation/route.ts';
import { notify } from '../notices/notices.ts';
import type { DraftInHand } from '../replica/draft-in-hand.ts';
import { useMail } from '../replica/mail-context.ts';

/** The ways out of the composer. Whichever way its view goes, by the back gesture too, the text is saved or stays in hand. */
export function useDraftEndings(inHand: DraftInHand, route: Route, layout: Layout) {
  const mail = useMail();
  const isShown = useRef(false);
  const isEnded = useRef(false);

  // An edited draft is stored under a new key, so there is no going back to the old one.
  const close = () => {
    if (isShown.current)
      leaveFor({ folder: route.folder, message: route.compose === 'draft' ? undefined : route.message });
  };
  const offerToReopen = (what: string) => {
    const text = `${what} ${inHand.progress.get().problem ?? ''}`;
    notify({ text, isProblem: true, action: { label: 'Reopen', run: () => navigate(route) } });
  };
  const end = () => {
    isEnded.current = true;
    mail.releaseDraft(inHand);
    close();
  };

  const putAside = useEffectEvent(async () => {
    const { isBusy, draft } = inHand.progress.get();
    // A send that is under way reports for itself.
    if (isEnded.current || (isBusy && draft)) return;
    if (inHand.isUnsaved) {
      if (!(await inHand.save())) return offerToReopen('The draft is not saved.');
      notify({ text: `Saved in ${layout.drafts}.` });
    }
    if (!inHand.progress.isObserved) mail.releaseDraft(inHand);
  });
  useEffect(() => {
    isShown.current = true;
    void inHand.start();
    return () => {
      isShown.current = false;
      void putAside();
    };
  }, [inHand]);

  const send = async () => {
    const problems = await inHand.send();
    if (problems) {
      end();
      const kept = inHand.stored ? [`The draft is kept in ${layout.drafts}.`] : [];
      notify({ text: ['Sent.', ...problems, ...kept].join(' '), isProblem: problems.length > 0 });
    } else if (!isShown.current) {
      offerToReopen('The message is not sent.');
    }
  };

  /** Whatever was written goes to the trash, from where Undo can fetch it. */
  const discard = async () => {
    if (inHand.isUnsaved) await inHand.save();
    end();
    if (inHand.stored)
      notify({ text: 'Discarded.', action: { label: 'Undo', run: mail.refile(inHand.stored, layout.trash) } });
  };

  return { close, send, discard };
}
