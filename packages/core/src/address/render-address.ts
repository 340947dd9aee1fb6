import type { Address } from './parse-address.ts';

const NEEDS_QUOTES = /[()<>@,;:\\."[\]]/;

/** A display name as an RFC 5322 phrase. One that is quoted already is left alone. */
export function quotePhrase(name: string): string {
  if (!NEEDS_QUOTES.test(name) || /^"(?:[^"\\]|\\.)*"$/.test(name)) return name;
  return `"${name.replace(/["\\]/g, '\\$&')}"`;
}

/** Drops the double quotes and the backslashes that escape a character. */
export function unquote(text: string): string {
  return text.replace(/\\([\s\S])|["\\]/g, '$1');
}

/** `mailbox@host`, `host!mailbox` or a bare `mailbox`. */
export function bareAddress({ kind, mailbox, host }: Address): string {
  if (kind === 'uucp') return `${host}!${mailbox}`;
  return host ? `${mailbox}@${host}` : mailbox;
}

/** The official RFC 822 rendering. */
export function properAddress(address: Address): string {
  const { personal, route, note } = address;
  const bare = bareAddress(address);
  if (!personal && !route) return note ? `${bare} ${note}` : bare;
  return `${dottedPhrase(personal || address.mailbox)}${note ? ` ${note}` : ''} <${route}${bare}>`;
}

/** Of the special characters, only a full stop can stand outside quotes in a name that was parsed. */
function dottedPhrase(name: string): string {
  if (name.startsWith('"') || !name.includes('.')) return name;
  return name.includes('"') ? quotePhrase(unquote(name)) : `"${name}"`;
}

/** The comments of an address without their outer brackets. */
export function noteText({ note }: Address): string {
  return note.slice(1, -1).trimStart();
}
