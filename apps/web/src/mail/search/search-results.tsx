import { findMatches } from '@mailhouse/core/search/matches';
import { parseSearch } from '@mailhouse/core/search/parse-search';
import { type Query, wantedPhrases } from '@mailhouse/core/search/query';
import { CloudOff, Hourglass, SearchX } from 'lucide-react';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { Loading, Placeholder } from '../../controls/placeholder.tsx';
import { asSentence, sentenceOf, statusOf } from '../../platform/api/api.ts';
import { useAnswer } from '../../platform/api/use-answer.ts';
import { useRoutePart } from '../../platform/routes/route.ts';
import { highlighter } from '../../platform/text/marked.tsx';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsOnline, useMailState } from '../../replica/use-mail-state.ts';
import { MessageList } from '../list/message-list.tsx';
import { isSameOrder, type ResultPage, resultItems, resultsOf } from './result-items.ts';
import styles from './search-results.module.css';
import { searchStored } from './search-stored.ts';

const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
const NO_RESULTS: ResultPage = { items: [], offset: 0, total: 0 };

function asksForSequence(query: Query): boolean {
  if (query.kind === 'not') return asksForSequence(query.operand);
  return 'operands' in query ? query.operands.some(asksForSequence) : ['sequence', 'label'].includes(query.kind);
}

/** Other words start afresh, so that no result, selection or error of the old ones stands under them. */
export default function SearchResults({ text }: { text: string }) {
  return <Search key={text} text={text} />;
}

function Search({ text }: { text: string }) {
  const [latest, open, isOnline] = [
    useMailState(({ cursor }) => cursor),
    useRoutePart(({ message }) => message),
    useIsOnline(),
  ];
  const mail = useMail();
  const search = useMemo(() => parseSearch(text, { now: Math.floor(Date.now() / 1000), timeZone }), [text]);
  useLayoutEffect(() => {
    const phrases = wantedPhrases(search.query);
    highlighter.set((shown) => findMatches(shown, phrases));
    return () => highlighter.set(undefined);
  }, [search]);

  // Reading a result of is:unseen must not take it from under the reader.
  const isHeld = open !== undefined && asksForSequence(search.query);
  const cursorBefore = useRef(latest);
  const cursor = isHeld ? cursorBefore.current : latest;
  useEffect(() => {
    cursorBefore.current = cursor;
  }, [cursor]);

  const [{ offset, count }, setRange] = useState({ offset: 0, count: 60 });
  // Each answer says where the open message stands. One that is opened from elsewhere calls for a new answer.
  const [sought, setSought] = useState(open);
  const remote = useAnswer(
    isOnline ? `${offset} ${count} ${cursor} ${sought}` : undefined,
    async () => ({
      ...(await mail.api.search.find.query({
        query: text,
        timeZone,
        offset,
        count,
        locate: open,
      })),
      offset,
    }),
    search.pick ? 0 : 700,
  );
  const isLocal = !isOnline || (remote.error !== undefined && statusOf(remote.error) === undefined);
  const local = useAnswer(isLocal ? cursor : undefined, () => searchStored(mail, mail.state.layout, search));
  const { answer, error } = isLocal ? local : remote;
  const results = useMailState((state) => resultsOf(state, answer ?? NO_RESULTS), isSameOrder);
  const items = useMemo(
    () =>
      resultItems(mail, results, {
        show: (offset, count) =>
          setRange((old) => (old.offset === offset && old.count === count ? old : { offset, count })),
        fetch: (offset, count) => mail.api.search.find.query({ query: text, timeZone, offset, count }),
      }),
    [mail, results, text],
  );
  if (open && open !== sought && !items.find(open)) setSought(open);

  if (error) {
    return (
      <Placeholder icon={SearchX} title="The search failed">
        <p role="alert">{sentenceOf(error)}</p>
      </Placeholder>
    );
  }
  if (!answer) return <Loading />;
  const left = `${counted(answer.remaining, 'message')} to go`;
  return (
    <>
      <div className={pane.callouts}>
        {isLocal && (
          <Callout tone="info" icon={CloudOff}>
            Only the mail stored on this device was searched.
          </Callout>
        )}
        {answer.problem && <Callout tone="info">{asSentence(answer.problem)} Searched as plain words.</Callout>}
        {answer.remaining > 0 && (
          <Callout tone="info" icon={Hourglass}>
            {search.pick
              ? `Still searching, with ${left}.`
              : `The index is still being built, with ${left}. Results may be missing.`}
          </Callout>
        )}
      </div>
      <p className={styles.count} aria-live="polite">
        {items.length > 0 && counted(items.length, 'result')}
      </p>
      {items.length > 0 ? (
        <MessageList items={items} />
      ) : (
        <Placeholder icon={SearchX} title={answer.remaining > 0 ? 'Nothing found so far' : 'Nothing found'}>
          <p>Look for words, a "phrase", this OR that, or -without. Narrow it down with:</p>
          <p className={styles.operators}>
            from:kim to:ann subject:lunch in:sent label:todo is:unread has:attachment after:2024-03 larger:5M
          </p>
        </Placeholder>
      )}
    </>
  );
}
