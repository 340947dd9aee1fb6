// Changes to the lines of a message of any size, which comes and goes in chunks.
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { lineEndConverter } from '@mailhouse/core/text/lines';
import { chunksOf } from '../durable-file.ts';

/** Longer than `>From`. */
const MOST_HELD = 8;

/**
 * Applies `change` to the bytes as ISO 8859-1. A line at the end of a chunk that may be a `From ` line waits for the
 * next. The text given to `change` starts with the character before it, LF at first.
 */
function* changed(chunks: Iterable<Uint8Array>, change: (text: string) => string): Generator<Uint8Array> {
  let rest = '\n';
  const output = (text: string) => Buffer.from(change(text).slice(1), 'latin1');
  for (const chunk of chunks) {
    const text = rest + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    const end = Math.max(text.length - openFromLine(text), 1);
    yield output(text.slice(0, end));
    // What is held back is long only if it is a run of `>`, of which it makes no difference which one comes or goes.
    const held = Math.max(end, text.length - MOST_HELD);
    if (held > end) yield Buffer.from(text.slice(end, held), 'latin1');
    rest = text.charAt(end - 1) + text.slice(held);
  }
  if (rest.length > 1) yield output(rest);
}

/** Goes by bytes, at one speed however short the lines are: the thread that takes requests runs it on all new mail. */
export function* withLineFeeds(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  const convert = lineEndConverter();
  for (const chunk of chunks) for (const piece of chunksOf(bytesSource(chunk))) yield convert(piece, false);
  yield convert(new Uint8Array(), true);
}

/** The length of a last line that may yet turn out to be a `From ` line, quoted or not. */
function openFromLine(text: string): number {
  const start = text.lastIndexOf('\n') + 1;
  return start > 0 && 'From'.startsWith(text.slice(start).replace(/^>+/, '')) ? text.length - start : 0;
}

/** The mboxrd convention (RFC 4155), which unlike MH's can be undone. */
export function quoteFromLines(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  return changed(chunks, (text) => text.replace(/\n(>*From )/g, '\n>$1'));
}

export function unquoteFromLines(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  return changed(chunks, (text) => text.replace(/\n>(>*From )/g, '\n$1'));
}
