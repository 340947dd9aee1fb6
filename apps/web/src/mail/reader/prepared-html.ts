import type { Block } from '@mailhouse/core/reading/message-view';
import { foldHistory } from './html-history.ts';
import { sanitizerIn } from './sanitize.ts';

export type HtmlBlock = Extract<Block, { kind: 'html' }>;

/** Mail that is sanitised and folded. A frame shows a copy of `root`, so it can be shown again. */
export type Prepared = ReturnType<ReturnType<typeof sanitizerIn>>;

/** Enough for the rows in view, unless their HTML is very long. */
const KEPT = 32;
const KEPT_CHARACTERS = 2_000_000;

export const isHtml = (block: Block): block is HtmlBlock => block.kind === 'html';

/** Gives the function that prepares mail for the frame with this window, and remembers the last few. */
export function preparerIn(window: Parameters<typeof sanitizerIn>[0]) {
  const sanitize = sanitizerIn(window);
  const kept = new Map<HtmlBlock, Prepared>();
  return (block: HtmlBlock, subject: string): Prepared => {
    let prepared = kept.get(block);
    if (!prepared) {
      prepared = sanitize(block.html);
      const body = prepared.root.querySelector('body');
      if (body) foldHistory(body, subject);
    }
    kept.delete(block);
    kept.set(block, prepared);
    let characters = 0;
    for (const [age, old] of [...kept.keys()].reverse().entries()) {
      characters += old.html.length;
      if (age >= KEPT || (age > 0 && characters > KEPT_CHARACTERS)) kept.delete(old);
    }
    return prepared;
  };
}
