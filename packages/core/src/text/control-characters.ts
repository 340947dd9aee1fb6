// Mail must not be able to drive the terminal that shows it.

/** All but tab, newline, form feed and the CR of a CRLF. */
const HARMFUL = /[^\P{Cc}\t\n\f\r]|\r(?!\n)/gu;

/** Keeps the layout of text from a message, with `?` for each control character that could do more. */
export function disarmControls(text: string): string {
  return text.replace(HARMFUL, '?');
}

/** A control character, or a space that iswspace(3) knows: the no-break spaces are not among them. */
export function isBlank(code: number): boolean {
  if (code < 0x1680) return code <= 0x20 || (code >= 0x7f && code <= 0x9f);
  if (code >= 0x2000 && code <= 0x200a) return code !== 0x2007;
  return code === 0x1680 || code === 0x2028 || code === 0x2029 || code === 0x205f || code === 0x3000;
}

/** Space, tab, newline, vertical tab, form feed or carriage return. */
export function isAsciiSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

export function trimAsciiEnd(text: string): string {
  let end = text.length;
  while (isAsciiSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

export function trimAsciiStart(text: string): string {
  let start = 0;
  while (isAsciiSpace(text.charCodeAt(start))) start++;
  return text.slice(start);
}
