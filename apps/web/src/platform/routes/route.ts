import { limits } from '@mailhouse/core/limits';
import type { Key } from '@mailhouse/core/message/key';
import type { MouseEvent } from 'react';
import { useSelected } from '../state/observable.ts';
import { shownQuery, visit } from './history.ts';

const VIEWS = ['folders', 'headers', 'source', 'parts', 'queue', 'settings'] as const;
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

function parse(query: string): Route {
  const parameters = new URLSearchParams(query);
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
}

let parsed = { query: '', route: parse('') };

/** For handlers. It is the same object for as long as the address is the same. */
export function currentRoute(): Route {
  const query = shownQuery.get();
  if (query !== parsed.query) parsed = { query, route: parse(query) };
  return parsed.route;
}

/** A part of the route. The view is drawn again only when that part changes. */
export function useRoutePart<Part>(select: (route: Route) => Part, isSame?: (one: Part, other: Part) => boolean) {
  return useSelected(shownQuery, () => select(currentRoute()), isSame);
}

/** The whole route, which changes with each message that is opened. */
export const useRoute = () => useRoutePart((route) => route);

/** Only which list shows: all that a view needs for links that stay in it. */
export const useListRoute = () =>
  useRoutePart<Route>(
    ({ folder, search }) => ({ folder, search }),
    (one, other) => one.folder === other.folder && one.search === other.search,
  );

/** `{ folder: route.folder }` stays in the list that shows, also a search. The open message's `in` stays with it. */
function addressOf(route: Route): string {
  const { folder, message, view, compose, draft, mailto, section } = route;
  const here = new URLSearchParams(shownQuery.get());
  const isSameList = 'folder' in route && folder === (here.get('folder') || undefined);
  const search = route.search ?? (isSameList && !folder ? here.get('search') : null);
  const within = message && (route.in ?? (isSameList && message === here.get('message') ? here.get('in') : null));
  const given = Object.entries({ folder, search, message, in: within, view, compose, draft, mailto, section }).flatMap(
    ([name, value]) => (value ? [[name, value]] : []),
  );
  return given.length > 0 ? `/?${new URLSearchParams(given)}` : '/';
}

export function navigate(route: Route, { replace = false } = {}): void {
  visit(addressOf(route), replace ? 'replace' : 'push');
}

/** Leaves a view for the one above it, in such a way that the back gesture does not lead into it again. */
export function leaveFor(route: Route): void {
  visit(addressOf(route), 'leave');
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
