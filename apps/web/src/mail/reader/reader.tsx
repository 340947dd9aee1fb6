import type { Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';
import { MailX } from 'lucide-react';
import { useState } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import { Marked } from '../../platform/text/marked.tsx';
import { counted } from '../../platform/text/sizes.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import { useMessage } from '../../replica/use-message.ts';
import { OtherMessages } from '../conversations/other-messages.tsx';
import { useConversation } from '../conversations/use-conversation.ts';
import { Tags } from '../triage/tags.tsx';
import { Body } from './body.tsx';
import { EnvelopeLines } from './envelope-lines.tsx';
import { JoinOffer } from './join-offer.tsx';
import { PartListing } from './part-listing.tsx';
import styles from './reader.module.css';
import { SnoozeNote } from './snooze-note.tsx';
import { Source } from './source.tsx';
import { Toolbar } from './toolbar.tsx';
import { UnsubscribeOffer } from './unsubscribe-offer.tsx';
import { usePaging } from './use-paging.ts';
import { useSeenOnceShown } from './use-seen-once-shown.ts';

interface Props {
  folder: string;
  messageKey: Key;
  route: Route;
}

export function Reader({ folder, messageKey, route }: Props) {
  const state = useMailState((whole) => whole);
  const { row, view, failure, retry } = useMessage(state, folder, messageKey);
  useSeenOnceShown(state, view && row);
  const { earlier, later } = useConversation(row);
  const [unfoldsAll, setUnfoldsAll] = useState(false);
  const title = `${unfoldsAll ? 'Fold' : 'Unfold'} the conversation`;
  const unfold = { id: 'unfold', title, keys: ['o'], run: () => setUnfoldsAll(!unfoldsAll) };
  useActions(earlier.length + later.length > 0 ? [unfold] : []);
  const article = usePaging(view !== undefined);
  const others = (side: 'Earlier' | 'Later', rows: Row[], open: Row) => (
    <OtherMessages key={`${side} ${unfoldsAll}`} {...{ side, rows, open, unfoldsAll, state, route }} />
  );

  return (
    <div className={pane.pane}>
      <Toolbar state={state} row={row} route={route} />
      {row && view ? (
        <article ref={article} className={styles.message}>
          <h2 dir="auto">{view.envelope.subject ? <Marked text={view.envelope.subject} /> : '(no subject)'}</h2>
          {others('Earlier', earlier, row)}
          <EnvelopeLines envelope={view.envelope} />
          {row.folder !== folder && (
            <Callout tone="info">
              This message is now in <a {...linkTo({ folder: row.folder, message: row.key })}>{row.folder}</a>.
            </Callout>
          )}
          <Tags sequences={row.sequences} />
          <SnoozeNote row={row} />
          <UnsubscribeOffer row={row} fields={view.fields} route={route} />
          <JoinOffer row={row} part={view.parts[0]} />
          {view.warnings.length > 0 && <Callout tone="warning">{view.warnings.map(asSentence).join(' ')}</Callout>}
          {route.view === 'headers' && (
            <section className={styles.fields} aria-label="All headers">
              {view.fields.map(({ name, value }, index) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: fields repeat, and hold no state
                <p key={index}>
                  <b>{name}:</b> {value}
                </p>
              ))}
              {view.moreFields && <p>And {counted(view.moreFields, 'more field')}, which the source has.</p>}
            </section>
          )}
          {route.view === 'source' ? <Source row={row} /> : <Body row={row} blocks={view.blocks} parts={view.parts} />}
          <PartListing row={row} parts={view.parts} />
          {others('Later', later, row)}
        </article>
      ) : failure ? (
        <Placeholder icon={MailX} title="This message can’t be opened">
          <p role="alert">{failure.message}</p>
          {!failure.isGone && (
            <Button look="outline" onClick={retry}>
              Try again
            </Button>
          )}
        </Placeholder>
      ) : (
        <Loading />
      )}
    </div>
  );
}
