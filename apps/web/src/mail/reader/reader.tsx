import type { Key } from '@mailhouse/core/message/key';
import type { MessageView } from '@mailhouse/core/reading/message-view';
import type { Row } from '@mailhouse/core/sync/feed';
import { MailX } from 'lucide-react';
import { Fragment, memo, useLayoutEffect } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import { useStateFor } from '../../platform/state/use-state-for.ts';
import { Marked } from '../../platform/text/marked.tsx';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { useMessage, withMarks } from '../../replica/use-message.ts';
import { OtherMessages } from '../conversations/other-messages.tsx';
import { useConversation } from '../conversations/use-conversation.ts';
import { isTag, Tags } from '../triage/tags.tsx';
import { LastingBody } from './body.tsx';
import { ColourSwitch, hasHtml, SWITCH_COLOURS } from './colour-switch.tsx';
import { EnvelopeLines } from './envelope-lines.tsx';
import { JoinOffer } from './join-offer.tsx';
import { PartListing, PartTable } from './part-listing.tsx';
import styles from './reader.module.css';
import { SnoozeNote } from './snooze-note.tsx';
import { Source } from './source.tsx';
import { Toolbar, useOpenRow } from './toolbar.tsx';
import { UnsubscribeOffer } from './unsubscribe-offer.tsx';
import { usePaging } from './use-paging.ts';
import { useSeenOnceShown } from './use-seen-once-shown.ts';

interface Props {
  folder: string;
  /** Without one the reader is hidden. */
  messageKey: Key | undefined;
  route: Route;
}

/**
 * The reader stays mounted, with its toolbar and its frame, from one message to the next and while none is open.
 * So whatever has state about one message takes that message's key, or uses `useStateFor`.
 */
export const Reader = memo(function Reader({ folder, messageKey, route }: Props) {
  const { row, view, failure, retry } = useMessage(folder, messageKey);
  const shown = row && view && { row, view };
  useSeenOnceShown(messageKey, shown?.row);
  useOpenRow(row);
  const drafts = useMailState(({ layout }) => layout.drafts);
  const { earlier, later } = useConversation(row);
  const [unfoldsAll = false, setUnfoldsAll] = useStateFor<boolean>(messageKey);
  const [isSwitched = false, setSwitched] = useStateFor<boolean>(messageKey);
  const switchColours = () => setSwitched(!isSwitched);
  const title = `${unfoldsAll ? 'Fold' : 'Unfold'} the conversation`;
  const unfold = { id: 'unfold', title, keys: ['o'], run: () => setUnfoldsAll(!unfoldsAll) };
  useActions(earlier.length + later.length > 0 ? [unfold] : []);
  useActions(view && hasHtml(view.blocks) ? [{ id: 'colours', title: SWITCH_COLOURS, run: switchColours }] : []);
  const article = usePaging(messageKey !== undefined);
  const shownKey = shown?.row.key;
  useLayoutEffect(() => {
    if (shownKey) article.current?.scrollTo(0, 0);
  }, [article, shownKey]);

  const others = (side: 'Earlier' | 'Later', rows: Row[], open: Row) =>
    rows.length > 0 && <OtherMessages key={`${side} ${unfoldsAll}`} {...{ side, rows, open, unfoldsAll, route }} />;
  const kind = (row?.folder ?? folder) === drafts ? 'draft' : 'message';
  const listsParts = route.view === 'parts';
  const body =
    shown && route.view !== 'source' ? { row: shown.row, content: shown.view, isSwitched, listsParts } : undefined;
  return (
    <div className={`${pane.pane} ${styles.reader}`} hidden={!messageKey}>
      <Toolbar kind={row || (messageKey && !failure) ? kind : undefined} />
      <article ref={article} className={styles.message} hidden={!shown}>
        {shown && (
          <Fragment key={`above ${shownKey}`}>
            <h2 dir="auto">
              {shown.view.envelope.subject ? <Marked text={shown.view.envelope.subject} /> : '(no subject)'}
            </h2>
            {others('Earlier', earlier, shown.row)}
            <EnvelopeLines
              envelope={shown.view.envelope}
              tools={body && <ColourSwitch blocks={shown.view.blocks} run={switchColours} />}
            >
              <Labels row={shown.row} />
            </EnvelopeLines>
          </Fragment>
        )}
        <LastingBody
          shown={body}
          notices={shown && <MessageNotices key={shownKey} {...shown} folder={folder} route={route} />}
        >
          {shown && route.view === 'headers' && <AllHeaders view={shown.view} />}
          {shown && listsParts && <PartTable row={shown.row} parts={shown.view.parts} />}
          {shown && route.view === 'source' && <Source key={shownKey} row={shown.row} />}
        </LastingBody>
        {shown && (
          <Fragment key={`below ${shownKey}`}>
            <PartListing row={shown.row} parts={shown.view.parts} />
            {others('Later', later, shown.row)}
          </Fragment>
        )}
      </article>
      {shown || !messageKey ? null : failure ? (
        <Placeholder icon={MailX} title="This message can’t be opened">
          <p role="alert">{failure.message}</p>
          {!failure.isGone && (
            <Button look="outline" onClick={retry}>
              Try again
            </Button>
          )}
        </Placeholder>
      ) : (
        <Loading key={messageKey} />
      )}
    </div>
  );
});

function Labels({ row }: { row: Row }) {
  const names = useMailState(
    (state) => withMarks(state, row).sequences.filter((name) => isTag(state.layout, name)),
    (one, other) => one.join(' ') === other.join(' '),
  );
  return <Tags sequences={names} />;
}

function MessageNotices({ row, view, folder, route }: Omit<Props, 'messageKey'> & { row: Row; view: MessageView }) {
  const layout = useLayout();
  useIsMhView();
  return (
    <>
      {view.warnings.length > 0 && <Callout tone="warning">{view.warnings.map(asSentence).join(' ')}</Callout>}
      {row.folder !== folder && (
        <Callout tone="info">
          This message is now in{' '}
          <a {...linkTo({ folder: row.folder, message: row.key })}>{folderTitle(layout, row.folder)}</a>.
        </Callout>
      )}
      <JoinOffer row={row} part={view.parts[0]} />
      <SnoozeNote row={row} />
      <UnsubscribeOffer row={row} fields={view.fields} route={route} />
    </>
  );
}

function AllHeaders({ view: { fields, moreFields } }: { view: MessageView }) {
  return (
    <section className={styles.fields} aria-label="All headers">
      {fields.map(({ name, value }, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: fields repeat, and hold no state
        <p key={index}>
          <b>{name}:</b> {value}
        </p>
      ))}
      {moreFields && <p>And {counted(moreFields, 'more field')}, which the source has.</p>}
    </section>
  );
}
