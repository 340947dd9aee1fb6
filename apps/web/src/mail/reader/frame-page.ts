// What the app does inside the frame, which has no script of its own.
import { type Highlighter, markMatches } from '../../platform/text/marked.tsx';
import { foldIn } from './html-history.ts';
import type { Prepared } from './prepared-html.ts';
import { holdBackPictures, type PicturePlace } from './sanitize.ts';

/** Mail that sizes itself by the frame would make the two grow without end. */
const MOST_RESIZES = 100;
const SMALLEST_ZOOM = 0.5;

/** Puts mail into an empty frame. After `clear` nothing of it is left there. */
export function fill(page: Document, { root }: Prepared, allowsRemote: boolean, matchesIn: Highlighter | undefined) {
  // The nodes are copied as they are: written out and parsed again, they could come back as something else.
  const copy = root.cloneNode(true) as Element;
  const places = holdBackPictures(copy, allowsRemote);
  const styles = [...copy.querySelectorAll('head > style')];
  const body = copy.querySelector('body') ?? page.createElement('body');
  const empty = page.body;
  if (matchesIn) markMatches(body, matchesIn);
  page.head.append(...styles);
  empty.replaceWith(body);
  for (const { style } of [page.documentElement, body]) style.setProperty('height', 'auto', 'important');
  const fold = foldIn(page);
  if (fold?.querySelector('mark')) fold.open = true;
  const clear = () => {
    for (const style of styles) style.remove();
    body.replaceWith(empty);
  };
  return { places, clear };
}

/** The frame may load nothing from the server, so the message's own pictures are fetched for it. The text does not wait. */
export function fetchPictures(places: PicturePlace[], urlOf: (contentId: string) => string | undefined): () => void {
  const fetching = new AbortController();
  const addresses: string[] = [];
  const show = async (wanted: string, url: string) => {
    // The blob has the type that the server gave, which is never one that a browser would run.
    const blob = await (await fetch(url, { signal: fetching.signal })).blob();
    if (fetching.signal.aborted) return;
    const address = URL.createObjectURL(blob);
    addresses.push(address);
    for (const place of places) if (place.contentId === wanted) place.show(address);
  };
  for (const contentId of new Set(places.map((place) => place.contentId))) {
    const url = urlOf(contentId);
    // A picture that can't be had shows its alternative text.
    if (url) show(contentId, url).catch(() => {});
  }
  return () => {
    fetching.abort();
    for (const address of addresses) URL.revokeObjectURL(address);
  };
}

/** The app's keys go on working after a click in the frame. */
export function passKeyOn(event: KeyboardEvent): void {
  if (event.key === ' ' && (event.target as Element).localName === 'summary') return;
  if (!document.body.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
}

/** Keeps the frame as tall as its mail, and shrinks mail that is laid out for a wider screen. */
export function fitFrame(frame: HTMLIFrameElement, page: Document): () => void {
  const { documentElement: root, body } = page;
  let width = 0;
  let resizes = 0;
  let waiting = 0;
  /** How far positioned content reaches below the page. It can be measured only while the frame is too short. */
  let spill = 0;
  const fit = () => {
    if (frame.clientWidth !== width) {
      width = frame.clientWidth;
      resizes = 0;
      spill = 0;
      body.style.zoom = '1';
      body.style.zoom = String(Math.max(SMALLEST_ZOOM, Math.min(1, width / root.scrollWidth)));
      root.scrollLeft = 0;
    }
    const scrollbar = frame.clientHeight - root.clientHeight;
    if (root.scrollHeight > root.clientHeight) spill = Math.max(0, root.scrollHeight - root.offsetHeight);
    if (resizes++ < MOST_RESIZES) frame.style.height = `${root.offsetHeight + spill + scrollbar}px`;
  };
  // Opened, the history may be wider than the answer.
  const fitAnew = () => {
    width = 0;
    fit();
  };
  fit();
  const observer = new ResizeObserver(() => {
    cancelAnimationFrame(waiting);
    waiting = requestAnimationFrame(fit);
  });
  observer.observe(frame);
  observer.observe(body);
  page.addEventListener('toggle', fitAnew, true);
  return () => {
    observer.disconnect();
    cancelAnimationFrame(waiting);
    page.removeEventListener('toggle', fitAnew, true);
    frame.style.height = '';
  };
}
