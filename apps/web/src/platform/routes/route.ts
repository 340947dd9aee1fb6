import { limits } from '@mailhouse/core/limits';
import type { Key } from '@mailhouse/core/message/key';
import { type MouseEvent, useMemo } from 'react';
import { Observable, useObserved } from '../state/observable.ts';

const VIEWS = ['folders', 'headers', 'source', 'queue', 'settings'] as const;
const DRAFT_KINDS = ['new', 'reply', 'reply-all', 'forward', 'forward-attached', 'redistribute', 'draft'] as const;

export type DraftKind = (typeof DRAFT_KINDS)[number];

/** What is on the screen. It lives in the query, so that one static page serves every address. */
export interface Route {
  folder?: string;
  /** Its results are listed in place of a folder. */
  search?: string;
  /** A key. */
  message?: Key;
  /** The message's folder, where that is not the list's. */
  in?: string;
  view?: (typeof VIEWS)[number];
  compose?: DraftKind;
  /** The id that the draft has on this device. */
  draft?: string;
  /** A mailto: address that fills a new draft. */
  mailto?: string;
  /** Of the settings. */
  section?: string;
}

const query = new Observable(typeof location === 'undefined' ? '' : location.search);
if (typeof window !== 'undefined') window.addEventListener('popstate', () => query.set(location.search));

export function useRoute(): Route {
  const search = useObserved(query);
  return useMemo(() => {
    const parameters = new URLSearchParams(search);
    const text = parameters.get('search')?.slice(0, limits.searchCharacters) || undefined;
    return {
      folder: (!text && parameters.get('folder')) || undefined,
      search: text,
      // The server says so if it is no key.
      message: (parameters.get('message') || undefined) as Key | undefined,
      in: parameters.get('in') || undefined,
      view: VIEWS.find((view) => view === parameters.get('view')),
      compose: DRAFT_KINDS.find((kind) => kind === parameters.get('compose')),
      draft: parameters.get('draft') || undefined,
      section: parameters.get('section') || undefined,
    };
  }, [search]);
}

/** `{ folder: route.folder }` stays in the list that shows, also a search. The open message's `in` stays with it. */
function addressOf(route: Route): string {
  const { folder, message, view, compose, draft, mailto, section } = route;
  const here = new URLSearchParams(query.get());
  const isSameList = 'folder' in route && folder === (here.get('folder') || undefined);
  const search = route.search ?? (isSameList && !folder ? here.get('search') : null);
  const within = message && (route.in ?? (isSameList && message === here.get('message') ? here.get('in') : null));
  const given = Object.entries({ folder, search, message, in: within, view, compose, draft, mailto, section }).flatMap(
    ([name, value]) => (value ? [[name, value]] : []),
  );
  return given.length > 0 ? `/?${new URLSearchParams(given)}` : '/';
}

export function navigate(route: Route, { replace = false } = {}): void {
  const address = addressOf(route);
  const here = location.pathname + location.search;
  if (address === here) return;
  if (replace) history.replaceState({ cameFrom: history.state?.cameFrom }, '', address);
  else history.pushState({ cameFrom: here }, '', address);
  query.set(location.search);
}

/** Leaves a view for the one above it, in such a way that the back gesture does not lead into it again. */
export function leaveFor(route: Route): void {
  if (history.state?.cameFrom !== addressOf(route)) {
    navigate(route, { replace: true });
    return;
  }
  // Going back takes a moment, and the view must not stay for it.
  query.set(new URL(addressOf(route), location.href).search);
  history.back();
}

/** The properties of a link that changes the route in place, and still opens in a new tab when asked to. */
export function linkTo(route: Route, go: (route: Route) => void = navigate) {
  return {
    href: addressOf(route),
    onClick(event: MouseEvent) {
      if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
      event.preventDefault();
      go(route);
    },
  };
}
