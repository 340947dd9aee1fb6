import { findRow, type MailState } from '@mailhouse/core/sync/mail-state';
import { FileX, Send, Trash2, X } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import pane from '../controls/pane.module.css';
import { Loading, Placeholder } from '../controls/placeholder.tsx';
import type { DraftKind, Route } from '../navigation/route.ts';
import { useMail } from '../replica/mail-context.ts';
import { useObserved } from '../replica/observable.ts';
import { DraftFields } from './draft-fields.tsx';
import { useDraftEndings } from './use-draft-endings.ts';

interface Props {
  state: MailState;
  folder: string;
  kind: DraftKind;
  route: Route;
}

const TITLES = { new: 'New message', reply: 'Your reply', 'reply-all': 'Your reply to all', draft: 'Draft' };

export function Composer({ state, folder, kind, route }: Props) {
  const mail = useMail();
  const [inHand] = useState(() => {
    const key = route.message;
    const row = key === undefined ? undefined : findRow(state, folder, key);
    return mail.takeDraft(kind, row ? mail.referenceTo(row) : key === undefined ? undefined : { key, folder });
  });
  const { draft, isBusy, problem } = useObserved(inHand.progress);
  const { close, send, discard } = useDraftEndings(inHand, route, state.layout);

  return (
    <form
      className={pane.pane}
      aria-label="Draft"
      onSubmit={(event) => event.preventDefault()}
      onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && send()}
    >
      <header className={pane.bar}>
        <Button icon={X} label="Save and close" onClick={close} />
        <h2>{TITLES[kind]}</h2>
        <span className={pane.spacer} />
        <Button icon={Trash2} label="Discard" disabled={!draft || isBusy} onClick={discard} />
        <Button look="primary" icon={Send} disabled={!draft || isBusy} aria-busy={isBusy} onClick={send}>
          Send
        </Button>
      </header>
      {draft ? (
        <>
          <div className={pane.callouts}>{problem && <Callout tone="error">{problem}</Callout>}</div>
          <DraftFields draft={draft} isLocked={isBusy} edit={(edited) => inHand.edit(edited)} />
        </>
      ) : problem ? (
        <Placeholder icon={FileX} title="The draft can’t be started">
          <p role="alert">{problem}</p>
          <Button look="outline" onClick={() => inHand.start()}>
            Try again
          </Button>
        </Placeholder>
      ) : (
        <Loading />
      )}
    </form>
  );
}
