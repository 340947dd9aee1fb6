import { createContext, type ReactNode, use } from 'react';

/** Finds the stretches of a text that the search matches, in order. Undefined outside a search. */
export const MatchContext = createContext<((text: string) => [number, number][]) | undefined>(undefined);

/** Text with the matches of the search highlighted. */
export function Marked({ text }: { text: string }) {
  const pieces: ReactNode[] = [];
  let at = 0;
  for (const [start, end] of use(MatchContext)?.(text) ?? []) {
    pieces.push(text.slice(at, start), <mark key={start}>{text.slice(start, end)}</mark>);
    at = end;
  }
  return [...pieces, text.slice(at)];
}
