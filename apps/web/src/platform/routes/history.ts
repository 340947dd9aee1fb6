import { Observable } from '../state/observable.ts';

/** What the app keeps in an entry of the browser's history. */
interface Entry {
  cameFrom?: string;
  /** How many entries above its view's own this one lies. Each stands for a layer, which Back then closes. */
  layers?: number;
}

/** A browser says nothing when it drops a step back. */
const LONGEST_TRAVEL_MS = 3000;

/** The query of the view on the screen. The address bar may follow a moment later, since going back takes time. */
export const shownQuery = new Observable(typeof location === 'undefined' ? '' : location.search);

/** What closes each of the things that lie over the view, the lowest first. */
const layers: (() => void)[] = [];
/** Changes to the history that have to be made on a view's own entry. */
const waiting: (() => void)[] = [];
/** Set while a step back of the app's own is under way. */
let travel: ReturnType<typeof setTimeout> | undefined;

const entry = (): Entry => history.state ?? {};
const isPhone = () => matchMedia('(width < 720px), (pointer: coarse)').matches;

function write(how: 'pushState' | 'replaceState', change: Entry, address?: string): void {
  history[how]({ ...entry(), ...change }, '', address);
}

function goBack(steps: number): void {
  travel = setTimeout(() => {
    travel = undefined;
    write('replaceState', { layers: 0 }, `/${shownQuery.get()}`);
    settle();
  }, LONGEST_TRAVEL_MS);
  history.go(-steps);
}

/** Brings the history into line with the screen: the views in order, and then one entry for each open layer. */
function settle(): void {
  while (travel === undefined) {
    const has = entry().layers ?? 0;
    const wanted = waiting.length === 0 && layers.length > 0 && isPhone() ? layers.length : 0;
    if (has > wanted) goBack(has - wanted);
    else if (has < wanted) write('pushState', { layers: has + 1 });
    else if (waiting.length > 0) waiting.shift()?.();
    else return;
  }
}

function onTravelled(event: PopStateEvent): void {
  // Next.js's router has no part in it.
  event.stopImmediatePropagation();
  if (travel === undefined) {
    const kept = location.search === shownQuery.get() ? (entry().layers ?? 0) : 0;
    for (const close of layers.splice(kept).reverse()) close();
  }
  clearTimeout(travel);
  travel = undefined;
  if (waiting.length === 0) shownQuery.set(location.search);
  settle();
}

/** As it was before Next.js's router, which is made later, wrote its own. */
const firstEntry = typeof history === 'undefined' ? {} : entry();

/** From now on the app alone changes the history, and hears of steps through it. */
export function takeOverHistory(): void {
  history.replaceState({ cameFrom: firstEntry.cameFrom, layers: firstEntry.layers }, '');
  window.addEventListener('popstate', onTravelled, true);
  // No layer outlives a reload, so neither may its entry.
  settle();
}

/** Shows an address at once. `leave` goes back to it if that is where the view came from, and else replaces the view. */
export function visit(address: string, how: 'push' | 'replace' | 'leave'): void {
  const { search } = new URL(address, location.href);
  if (search === shownQuery.get()) return;
  waiting.push(() => {
    if (how === 'push') write('pushState', { cameFrom: location.pathname + location.search }, address);
    else if (how === 'leave' && entry().cameFrom === address) goBack(1);
    else write('replaceState', {}, address);
  });
  settle();
  shownQuery.set(search);
}

/** Has Back call `close`, until the returned function is called. On a phone, Back then does nothing else. */
export function openLayer(close: () => void): () => void {
  layers.push(close);
  // A menu that gives way to a dialog hands its entry on.
  queueMicrotask(settle);
  return () => {
    if (layers.includes(close)) layers.splice(layers.indexOf(close), 1);
    queueMicrotask(settle);
  };
}
