// Changes to the lines of a message of any size, which comes and goes in chunks.

/**
 * Applies `change` to the bytes as ISO 8859-1. `unsettled` gives how many characters at the end of a chunk can't be
 * judged until the next has come. The text given to `change` starts with the character before it, LF at first.
 */
function* changed(
  chunks: Iterable<Uint8Array>,
  unsettled: (text: string) => number,
  change: (text: string) => string,
): Generator<Uint8Array> {
  let rest = '\n';
  const output = (text: string) => Buffer.from(change(text).slice(1), 'latin1');
  for (const chunk of chunks) {
    const text = rest + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    const end = Math.max(text.length - unsettled(text), 1);
    yield output(text.slice(0, end));
    rest = text.slice(end - 1);
  }
  if (rest.length > 1) yield output(rest);
}

export function withLineFeeds(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  return changed(
    chunks,
    (text) => Number(text.endsWith('\r')),
    (text) => text.charAt(0) + text.slice(1).replaceAll('\r\n', '\n'),
  );
}

/** The length of a last line that may yet turn out to be a `From ` line, quoted or not. */
function openFromLine(text: string): number {
  const start = text.lastIndexOf('\n') + 1;
  return start > 0 && 'From'.startsWith(text.slice(start).replace(/^>+/, '')) ? text.length - start : 0;
}

/** The mboxrd convention (RFC 4155), which unlike MH's can be undone. */
export function quoteFromLines(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  return changed(chunks, openFromLine, (text) => text.replace(/\n(>*From )/g, '\n>$1'));
}

export function unquoteFromLines(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  return changed(chunks, openFromLine, (text) => text.replace(/\n>(>*From )/g, '\n$1'));
}
