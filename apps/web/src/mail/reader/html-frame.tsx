import type { ListedPart } from '@mailhouse/core/mime/listing';
import { useEffect, useEffectEvent, useState } from 'react';
import { useObserved } from '../../platform/state/observable.ts';
import { highlighter, markMatches } from '../../platform/text/marked.tsx';
import { LinkWarning } from './link-warning.tsx';
import { type MisleadingLink, misleadingLinks } from './misleading-links.ts';
import styles from './reader.module.css';
import { RemoteImages, useIsTrusted } from './remote-images.tsx';
import { contentIdOf, sanitize } from './sanitize.ts';

interface Props {
  /** The address in From. */
  sender: string | undefined;
  html: string;
  parts: ListedPart[];
  urlOf(partId: string): string;
}

/** Mail that sizes itself by the frame would make the two grow without end. */
const MOST_RESIZES = 100;
const SMALLEST_ZOOM = 0.5;

export function HtmlFrame({ sender, html, parts, urlOf }: Props) {
  const [wasAsked, setAsked] = useState(false);
  const [hasRemote, setHasRemote] = useState(false);
  const [misleading, setMisleading] = useState<MisleadingLink[]>([]);
  const isTrusted = useIsTrusted(hasRemote ? sender : undefined);
  const allowsRemote = wasAsked || isTrusted;
  const [loaded, setLoaded] = useState<{ frame: HTMLIFrameElement }>();
  const pictures = usePictures(html, parts, urlOf);
  const matchesIn = useObserved(highlighter);

  useEffect(() => {
    const frame = loaded?.frame;
    const page = frame?.contentDocument;
    if (!frame || !page?.defaultView || !pictures) return;
    const { root, hasRemote } = sanitize(page.defaultView, html, { pictures, allowsRemote });
    // The nodes move in as they are: written out and parsed again, they could come back as something else.
    page.head.append(...root.querySelectorAll('head > style'));
    page.body.replaceWith(root.querySelector('body') ?? page.createElement('body'));
    if (matchesIn) markMatches(page.body, matchesIn);
    setHasRemote(hasRemote);
    // biome-ignore lint/performance/useDomNodeTextContent: what counts is the text that the reader sees
    setMisleading(misleadingLinks(Array.from(page.links, (link) => ({ text: link.innerText, href: link.href }))));
    page.addEventListener('keydown', passKeyOn);
    return fitFrame(frame, page);
  }, [loaded, html, pictures, allowsRemote, matchesIn]);

  return (
    <>
      <LinkWarning links={misleading} />
      {hasRemote && <RemoteImages sender={sender} isTrusted={isTrusted} isShown={allowsRemote} setShown={setAsked} />}
      <iframe
        key={String(allowsRemote)}
        className={styles.frame}
        title="Formatted text"
        sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"
        src={allowsRemote ? '/mail-frame/remote' : '/mail-frame'}
        onLoad={(event) => setLoaded({ frame: event.currentTarget })}
      />
    </>
  );
}

/** The app's keys go on working after a click in the frame. */
function passKeyOn(event: KeyboardEvent): void {
  if (!document.body.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
}

/** Keeps the frame as tall as its mail, and shrinks mail that is laid out for a wider screen. */
function fitFrame(frame: HTMLIFrameElement, page: Document): () => void {
  const root = page.documentElement;
  for (const { style } of [root, page.body]) style.setProperty('height', 'auto', 'important');
  let width = 0;
  let resizes = 0;
  /** How far positioned content reaches below the page. It can be measured only while the frame is too short. */
  let spill = 0;
  const fit = () => {
    if (frame.clientWidth !== width) {
      width = frame.clientWidth;
      resizes = 0;
      spill = 0;
      page.body.style.zoom = '1';
      page.body.style.zoom = String(Math.max(SMALLEST_ZOOM, Math.min(1, width / root.scrollWidth)));
    }
    const scrollbar = frame.clientHeight - root.clientHeight;
    if (root.scrollHeight > root.clientHeight) spill = Math.max(0, root.scrollHeight - root.offsetHeight);
    if (resizes++ < MOST_RESIZES) frame.style.height = `${root.offsetHeight + spill + scrollbar}px`;
  };
  fit();
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  observer.observe(frame);
  observer.observe(page.body);
  return () => observer.disconnect();
}

/** The frame may load nothing from the server, so the pictures that `html` names are fetched for it. */
function usePictures(html: string, parts: ListedPart[], urlOf: Props['urlOf']) {
  const [pictures, setPictures] = useState<ReadonlyMap<string, string>>();
  const fetchPictures = useEffectEvent((named: ReadonlySet<string | undefined>) =>
    Promise.allSettled(
      parts
        .filter(
          ({ contentId, type }) => named.has(contentId) && /^(?:image\/(?!svg)|application\/octet-stream)/.test(type),
        )
        .map(async ({ id, contentId }) => {
          // The blob has the type that the server gave, which is never one that a browser would run.
          const blob = await (await fetch(urlOf(id))).blob();
          return [contentId, URL.createObjectURL(blob)] as const;
        }),
    ).then((results) => new Map(results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : [])))),
  );

  useEffect(() => {
    const fetched = fetchPictures(new Set(html.match(/cid:[^\s"'<>)]+/gi)?.map(contentIdOf)));
    void fetched.then(setPictures);
    return () =>
      void fetched.then((addresses) => {
        for (const address of addresses.values()) URL.revokeObjectURL(address);
      });
  }, [html]);
  return pictures;
}
