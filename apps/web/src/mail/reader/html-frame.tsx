import type { ListedPart } from '@mailhouse/core/mime/listing';
import type { Row } from '@mailhouse/core/sync/feed';
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useMemo, useState } from 'react';
import { Loading } from '../../controls/placeholder.tsx';
import { useObserved } from '../../platform/state/observable.ts';
import { useStateFor } from '../../platform/state/use-state-for.ts';
import { highlighter } from '../../platform/text/marked.tsx';
import { useMail } from '../../replica/mail-context.ts';
import { shade } from './colours.ts';
import { fetchPictures, fill, fitFrame } from './frame-page.ts';
import { foldIn } from './html-history.ts';
import { LinkWarning } from './link-warning.tsx';
import { useIsDarkTheme, useIsPrinting } from './medium.ts';
import { type MisleadingLink, misleadingLinks } from './misleading-links.ts';
import { Notices } from './notices.tsx';
import { type HtmlBlock, isHtml, preparerIn } from './prepared-html.ts';
import { RemoteImages, useIsTrusted } from './remote-images.tsx';
import { useFrame } from './use-frame.tsx';

interface Props {
  /** Without one the frame is hidden, and stays loaded for the next. */
  html: { block: HtmlBlock; row: Row; parts: ListedPart[]; subject: string } | undefined;
  isSwitched: boolean;
  /** Whether this frame shows one message after another, and so gets the next ones ready. */
  readsAhead?: boolean;
  /** The key of the message, where that changes. */
  owner?: string;
  /** Those of the message, which share a place with the frame's. */
  notices?: ReactNode;
  /** What stands between the notices and the frame. */
  children?: ReactNode;
}

/** No script can measure the frame on paper, so it is given a width there that A4 and Letter have, and fitted to that. */
const PAPER_WIDTH = '640px';
const PICTURE_TYPE = /^(?:image\/(?!svg)|application\/octet-stream)/;

/** HTML mail, under what has to be said about it. Mail that may load remote images has a frame of its own. */
export function HtmlFrame({ html, isSwitched, readsAhead, owner, notices, children }: Props) {
  const mail = useMail();
  const { block, subject = '' } = html ?? {};
  const sealed = useFrame('/mail-frame', block);
  const view = sealed.loaded?.page.defaultView;
  const prepare = useMemo(() => view && preparerIn(view), [view]);
  const prepared = useMemo(() => block && prepare?.(block, subject), [prepare, block, subject]);
  usePreparedAhead(readsAhead ? prepare : undefined);

  const sender = html?.row.from?.address;
  const [wasAsked = false, setAsked] = useStateFor<boolean>(block);
  const isTrusted = useIsTrusted(prepared?.hasRemote ? sender : undefined);
  const allowsRemote = prepared?.hasRemote === true && (wasAsked || isTrusted);
  const open = useFrame('/mail-frame/remote', allowsRemote ? block : undefined);
  const [hasOpenFrame, setHasOpenFrame] = useState(false);
  if (allowsRemote && !hasOpenFrame) setHasOpenFrame(true);
  // Until the other frame has loaded, the text stays in this one.
  const isInOpen = allowsRemote && open.loaded !== undefined;
  const loaded = prepared && (isInOpen ? open : sealed).loaded;

  const [misleading = [], setMisleading] = useStateFor<MisleadingLink[]>(block);
  const matchesIn = useObserved(highlighter);
  const urlOf = useEffectEvent((contentId: string) => {
    const part = html?.parts.find((each) => each.contentId === contentId && PICTURE_TYPE.test(each.type));
    return html && part && mail.downloadUrl(html.row, part.id);
  });
  const checkLinks = useEffectEvent((page: Document) => {
    // biome-ignore lint/performance/useDomNodeTextContent: what counts is the text that the reader sees
    const found = misleadingLinks(Array.from(page.links, (link) => ({ text: link.innerText, href: link.href })));
    if (found.length + misleading.length > 0) setMisleading(found);
  });
  const isDarkTheme = useIsDarkTheme();
  const isPrinting = useIsPrinting();

  useLayoutEffect(() => {
    if (!loaded || !prepared) return;
    const { places, clear } = fill(loaded.page, prepared, isInOpen, matchesIn);
    const dropPictures = fetchPictures(places, urlOf);
    return () => {
      dropPictures();
      clear();
      // A hidden frame would swallow the keys.
      if (document.activeElement === loaded.frame) loaded.frame.blur();
    };
  }, [loaded, prepared, isInOpen, matchesIn]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: this follows each filling of the frame
  useLayoutEffect(
    () => (loaded && !isPrinting ? shade(loaded.page, isDarkTheme, isSwitched) : undefined),
    [loaded, prepared, matchesIn, isPrinting, isDarkTheme, isSwitched],
  );

  // biome-ignore lint/correctness/useExhaustiveDependencies: as above
  useLayoutEffect(() => {
    if (!loaded) return;
    const { frame, page } = loaded;
    const fold = foldIn(page);
    const opensForPaper = isPrinting && fold && !fold.open;
    if (opensForPaper) fold.open = true;
    frame.style.width = isPrinting ? PAPER_WIDTH : '';
    const stopFitting = fitFrame(frame, page);
    const check = () => checkLinks(page);
    check();
    page.addEventListener('toggle', check, true);
    return () => {
      stopFitting();
      page.removeEventListener('toggle', check, true);
      if (opensForPaper) fold.open = false;
    };
  }, [loaded, prepared, matchesIn, isPrinting]);

  return (
    <>
      <Notices key={owner}>
        <LinkWarning links={misleading} />
        {prepared?.hasRemote && (
          <RemoteImages sender={sender} isTrusted={isTrusted} isShown={allowsRemote} setShown={setAsked} />
        )}
        {notices}
      </Notices>
      {children}
      {block && !prepared && (
        <Loading>{sealed.hasFailed ? 'The text shows once the server can be reached.' : undefined}</Loading>
      )}
      {sealed.draw(prepared !== undefined && !isInOpen)}
      {hasOpenFrame && open.draw(isInOpen)}
    </>
  );
}

/** Sanitises what the list has read ahead, so that a click has only to copy it into the frame. */
function usePreparedAhead(prepare: ReturnType<typeof preparerIn> | null | undefined): void {
  const { ahead } = useMail().messages;
  useEffect(() => {
    if (!prepare) return;
    return ahead.subscribe(() => {
      const view = ahead.get()?.view;
      const block = view?.blocks.find(isHtml);
      if (!view || !block) return;
      const work = () => prepare(block, view.envelope.subject);
      // Safari has no idle callbacks.
      if ('requestIdleCallback' in window) requestIdleCallback(work);
      else setTimeout(work);
    });
  }, [ahead, prepare]);
}
