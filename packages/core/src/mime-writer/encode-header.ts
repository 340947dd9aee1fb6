import { readAddressesForgivingly } from '../address/address-list.ts';
import { type Address, isBadAddress } from '../address/parse-address.ts';
import { noteText, properAddress, unquote } from '../address/render-address.ts';
import { MailhouseError } from '../errors.ts';
import { unfold } from '../message/header.ts';
import { encodeBase64 } from '../mime/base64.ts';
import type { Parameter } from '../mime/parameters.ts';
import { foldedField } from '../posting/address-field.ts';
import type { Field } from '../posting/draft-header.ts';
import { encodeLossless, toReadable } from '../text/lossless.ts';

/** Undefined takes whichever of the first two is shorter. */
export type HeaderEncoding = 'base64' | 'quoted' | 'utf-8' | undefined;

const NOT_ASCII = /[^\0-\x7f]/;
const ADDRESS_FIELD =
  /^(?:resent-)?(?:from|sender|envelope-from|to|[bd]?cc|(?:mail-)?reply-to|mail-followup-to|disposition-notification-to)$/i;
/** Read by post, and never sent. */
const LOCAL_FIELD = /^(?:(?:resent-)?fcc|nmh-.*)$/i;
const LINE_WIDTH = 76;
/** RFC 5322 section 2.1.1. */
const LONGEST_LINE = 998;
/** Of the text in an encoded word. It leaves room for the name of a field on the same line. */
const WORD_LENGTH = 50;
const WORD_BYTES = 3 * Math.floor(WORD_LENGTH / 4);
/** Of the text in one section of a parameter (RFC 2231 section 3). */
const SECTION_LENGTH = 49;

const hasLongLine = (text: string) => text.split('\n').some((line) => line.length > LONGEST_LINE);

const quotedString = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Each byte of the character as `mark` and two hex digits. */
function escaped(character: string, mark: '=' | '%'): string {
  return Array.from(encodeLossless(character), (byte) => mark + byte.toString(16).toUpperCase().padStart(2, '0')).join(
    '',
  );
}

/** Joins the pieces into runs no longer than `most`. A piece is never split, so one that is longer is a run by itself. */
function runsOf(pieces: Iterable<string>, most: number, lengthOf = (piece: string) => piece.length): string[] {
  const runs: string[] = [];
  let [run, length] = ['', 0];
  for (const piece of pieces) {
    const added = lengthOf(piece);
    if (run !== '' && length + added > most) {
      runs.push(run);
      [run, length] = ['', 0];
    }
    run += piece;
    length += added;
  }
  return [...runs, run];
}

/** RFC 2047. Each word holds whole characters, and Q leaves bare only what a phrase may hold (section 5). */
function encodedWords(text: string, encoding: HeaderEncoding): string[] {
  const quoted = Array.from(text, (each) =>
    /[a-zA-Z\d!*+/-]/.test(each) ? each : each === ' ' ? '_' : escaped(each, '='),
  );
  const isBase64 = encoding
    ? encoding === 'base64'
    : encodeBase64(encodeLossless(text)).length < quoted.join('').length;
  if (!isBase64) return runsOf(quoted, WORD_LENGTH).map((run) => `=?UTF-8?Q?${run}?=`);
  const runs = runsOf(text, WORD_BYTES, (character) => encodeLossless(character).length);
  return runs.map((run) => `=?UTF-8?B?${encodeBase64(encodeLossless(run))}?=`);
}

function foldedAtSpaces(line: string): string {
  const words = line.replaceAll('\r', '').split(/(?<![ \t])(?=[ \t])/);
  return runsOf(words, LINE_WIDTH).join('\n');
}

/** The field as it can be sent: in ASCII by RFC 2047, and without lines that are too long. */
export function encodeField(field: Field, encoding?: HeaderEncoding): Field {
  const { name, value } = field;
  if (LOCAL_FIELD.test(name)) return field;
  const text = toReadable(unfold(value));
  if (encoding === 'utf-8' || !NOT_ASCII.test(value)) {
    if (!hasLongLine(name + value)) return field;
    const folded = foldedAtSpaces(`${name}: ${text}`);
    if (!hasLongLine(folded)) return { name, value: `${folded.slice(name.length + 1)}\n` };
  }
  if (ADDRESS_FIELD.test(name)) return foldedField(name, addressItems(name, text, encoding), LINE_WIDTH);
  return { name, value: ` ${encodedWords(text, encoding).join(`\n${' '.repeat(Math.min(name.length + 2, 9))}`)}\n` };
}

function addressItems(name: string, text: string, encoding: HeaderEncoding): string[] {
  const phrase = (words: string) => (NOT_ASCII.test(words) ? encodedWords(unquote(words), encoding).join(' ') : words);
  const addresses = readAddressesForgivingly(text).map((entry): Address => {
    if (!isBadAddress(entry)) return entry;
    throw new MailhouseError('invalid', `bad address "${entry.text}" in ${name}: ${entry.reason}`);
  });
  return addresses.map((address, index) => {
    const { personal, note, host, groupName } = address;
    const proper = properAddress({
      ...address,
      personal: phrase(personal),
      note: NOT_ASCII.test(note) ? `(${phrase(noteText(address))})` : note,
      host: NOT_ASCII.test(host) ? asciiDomain(host) : host,
    });
    const next = addresses[index + 1];
    const endsGroup = (address.inGroup || groupName !== '') && (!next?.inGroup || next.groupName !== '');
    const title = NOT_ASCII.test(groupName) ? `${phrase(groupName.slice(0, -2))} : ` : groupName;
    return `${title}${proper}${endsGroup ? ';' : ''}`;
  });
}

/** The xn-- form (RFC 5890), if the domain has one. */
function asciiDomain(domain: string): string {
  try {
    // In a URL these would end the host or change it.
    return /[/?#@:%\\]/.test(domain) ? domain : new URL(`http://${domain}`).hostname;
  } catch {
    return domain;
  }
}

/** `name=value`, or the sections that stand for it. */
function parameterItems({ name, value }: Parameter): string[] {
  const text = toReadable(value).replace(/\p{Cc}/gu, ' ');
  if (!NOT_ASCII.test(text)) {
    if (text.length < LONGEST_LINE / 4) return [`${name}=${quotedString(text)}`];
    return runsOf(text, SECTION_LENGTH).map((section, at) => `${name}*${at}=${quotedString(section)}`);
  }
  const characters = Array.from(text, (each) => (/[\w!.~-]/.test(each) ? each : escaped(each, '%')));
  const sections = runsOf(["UTF-8''", ...characters], SECTION_LENGTH);
  return sections.map((section, at) => `${name}${sections.length > 1 ? `*${at}` : ''}*=${section}`);
}

/** A Content-Type or Content-Disposition field. Values that are not plain ASCII are written by RFC 2231. */
export function parameterizedField(name: string, value: string, parameters: readonly Parameter[], comment = ''): Field {
  const items = parameters.flatMap(parameterItems);
  let column = name.length + 2 + value.length;
  const append = (separator: string, item: string) => {
    const fits = column + item.length + 2 <= LINE_WIDTH;
    column = (fits ? column + 2 : 8) + item.length;
    return `${separator}${fits ? ' ' : '\n\t'}${item}`;
  };
  const list = items.map((item) => append(';', item)).join('');
  const note = NOT_ASCII.test(comment) ? encodedWords(toReadable(comment), undefined).join(' ') : comment;
  return { name, value: ` ${value}${list}${note && append('', `(${note})`)}\n` };
}
