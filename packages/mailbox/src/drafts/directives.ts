// To mhbuild, a line that starts with # is a directive, and doubling the # would show when the draft is
// sent without one. So it gets a space. A line that had that space gets a tab after it, to tell them apart.

/** nmh's mhbuild reads 8190 bytes at a time, across lines that end in a backslash, and takes each piece for a line. */
const LONG_LINE_BYTES = 8000;
/** In such a line, each # is moved to where no piece can start. Nobody ends a line with this white space. */
const BREAK = ' \t \t\n #';

/** The text in a form in which mhbuild finds no directive. */
export function disarm(body: string): string {
  return body
    .replace(/^( \t*)?#/gm, (_, indent) => (indent ? `${indent}\t#` : ' #'))
    .split(/(?<!\\)\n/)
    .map((line) => (Buffer.byteLength(line) > LONG_LINE_BYTES ? line.replaceAll('#', BREAK) : line))
    .join('\n');
}

/** The text as it was typed. */
export function rearm(body: string): string {
  return body.replaceAll(BREAK, '#').replace(/^ (\t*)#/gm, (_, tabs) => (tabs ? ` ${tabs.slice(1)}#` : '#'));
}
