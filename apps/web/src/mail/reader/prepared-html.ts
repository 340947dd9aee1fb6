import type { Block } from '@mailhouse/core/reading/message-view';
import { foldHistory } from './html-history.ts';
import { sanitizerIn } from './sanitize.ts';

export type HtmlBlock = Extract<Block, { kind: 'html' }>;

/** Mail that is sanitised and folded. A frame shows a copy of `root`, so it can be shown again. */
export type Prepared = ReturnType<ReturnType<typeof sanitizerIn>>;

/** The open message, its neighbours, and a few that the pointer has been over. */
const KEPT = 8;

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
    for (const old of [...kept.keys()].slice(0, -KEPT)) kept.delete(old);
    return prepared;
  };
}
