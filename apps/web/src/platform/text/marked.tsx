import type { ReactNode } from 'react';
import { Observable, useObserved } from '../state/observable.ts';

export type Highlighter = (text: string) => [start: number, end: number][];

/** Finds the stretches of a text that the search matches, in order. Undefined outside a search. */
export const highlighter = new Observable<Highlighter | undefined>(undefined);

/** Text with the matches of the search highlighted. */
export function Marked({ text }: { text: string }) {
  const matchesIn = useObserved(highlighter);
  const pieces: ReactNode[] = [];
  let at = 0;
  for (const [start, end] of matchesIn?.(text) ?? []) {
    pieces.push(text.slice(at, start), <mark key={start}>{text.slice(start, end)}</mark>);
    at = end;
  }
  return [...pieces, text.slice(at)];
}

/** The same for nodes that React does not own. */
export function markMatches(root: Element, matchesIn: Highlighter): void {
  const page = root.ownerDocument;
  const walker = page.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const nodes: Node[] = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes.filter(({ parentElement }) => !parentElement?.closest('style, svg'))) {
    for (const [start, end] of matchesIn(node.textContent ?? '').reverse()) {
      const range = page.createRange();
      range.setStart(node, start);
      range.setEnd(node, end);
      range.surroundContents(page.createElement('mark'));
    }
  }
}
