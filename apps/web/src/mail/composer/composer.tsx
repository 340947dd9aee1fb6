import { findRow } from '@mailhouse/core/sync/mail-state';
import { FileX, X } from 'lucide-react';
import { useEffect, useEffectEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { sentenceOf } from '../../platform/api/api.ts';
import { useWords } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { shownQuery } from '../../platform/routes/history.ts';
import { type DraftKind, leaveFor, navigate, type Route } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';
import { Editor } from './editor.tsx';
import { prefill } from './prefill.ts';

interface Props {
  folder: string;
  kind: DraftKind;
  route: Route;
}

const TITLES: Record<Exclude<DraftKind, 'redistribute'>, string> = {
  new: 'New message',
  reply: 'Your reply',
  'reply-all': 'Your reply to all',
  forward: 'Forward',
  'forward-attached': 'Forward',
  draft: 'Draft',
};

/** Finds or starts the draft that the route names. */
export function Composer({ folder, kind, route }: Props) {
  const mail = useMail();
  const say = useWords();
  const title = kind === 'redistribute' ? say('Resend', 'Redistribute') : TITLES[kind];
  const [inHand, setInHand] = useState<DraftInHand>();
  const [problem, setProblem] = useState<string>();
  const [attempt, setAttempt] = useState(0);
  // An edited draft is stored under a new key, so there is no going back to the old one.
  const close = () => leaveFor({ folder: route.folder, message: kind === 'draft' ? undefined : route.message });

  const begin = useEffectEvent(async () => {
    const resumed = route.draft ? await mail.drafts.resume(route.draft) : undefined;
    if (resumed) return resumed;
    const key = route.message;
    const row = key === undefined ? undefined : findRow(mail.state, folder, key);
    const queued = mail.sendQueue.entries.get().find(({ draft, state }) => draft.key === key && state === 'waiting');
    if (kind === 'draft' && queued && (await mail.sendQueue.takeBack(queued))) {
      notify({ text: 'The message is no longer scheduled.' });
    }
    const query = new URLSearchParams(shownQuery.get());
    const draft = await mail.drafts.start(
      kind,
      row ? mail.referenceTo(row) : key === undefined ? undefined : { key, folder },
    );
    if (kind === 'new') await prefill(draft, query);
    return draft;
  });
  const shown = useEffectEvent((draft: DraftInHand) => {
    setInHand(draft);
    // So that a reload comes back to this very draft.
    navigate({ ...route, draft: draft.record.id }, { replace: true });
  });

  const isElsewhere = inHand !== undefined && route.draft !== inHand.record.id;
  // biome-ignore lint/correctness/useExhaustiveDependencies: `attempt` stands for every reason to begin again
  useEffect(() => {
    let isWanted = true;
    setInHand(undefined);
    setProblem(undefined);
    mail.preferences.load().catch(() => {});
    const hide = begin().then(
      (draft) => {
        if (isWanted) shown(draft);
        return mail.drafts.show(draft);
      },
      (error) => setProblem(sentenceOf(error)),
    );
    return () => {
      isWanted = false;
      void hide.then((end) => end?.());
    };
  }, [mail, attempt]);
  useEffect(() => {
    if (isElsewhere) setAttempt((count) => count + 1);
  }, [isElsewhere]);

  if (inHand) return <Editor key={inHand.record.id} inHand={inHand} title={title} close={close} />;
  return (
    <div className={pane.pane}>
      <header className={pane.bar}>
        <Button icon={X} label="Close" onClick={close} />
        <h2>{title}</h2>
      </header>
      {problem ? (
        <Placeholder icon={FileX} title="The draft can’t be opened">
          <p role="alert">{problem}</p>
          <Button look="outline" onClick={() => setAttempt(attempt + 1)}>
            Try again
          </Button>
        </Placeholder>
      ) : (
        <Loading />
      )}
    </div>
  );
}
