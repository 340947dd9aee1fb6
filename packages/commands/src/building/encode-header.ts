import { domainToASCII } from 'node:url';
import { readAddressesForgivingly } from '@mailhouse/core/address/address-list';
import { type Address, isBadAddress } from '@mailhouse/core/address/parse-address';
import { noteText, properAddress, unquote } from '@mailhouse/core/address/render-address';
import { MailhouseError } from '@mailhouse/core/errors';
import { unfold } from '@mailhouse/core/message/header';
import type { Parameter } from '@mailhouse/core/mime/parameters';
import { foldedField } from '@mailhouse/core/posting/address-field';
import type { Field } from '@mailhouse/core/posting/draft-header';
import { toReadable } from '@mailhouse/core/text/lossless';
import { buildHeaderParam, encodeWord, foldLines } from 'nodemailer/lib/mime-funcs';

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
/** Leaves room for the name of a field on the same line. */
const WORD_LENGTH = 62;

const hasLongLine = (text: string) => text.split('\n').some((line) => line.length > LONGEST_LINE);

function encodedWords(text: string, encoding: HeaderEncoding): string[] {
  const [base64, quoted] = [encodeWord(text, 'B', WORD_LENGTH), encodeWord(text, 'Q', WORD_LENGTH)];
  const isBase64 = encoding ? encoding === 'base64' : encodeWord(text, 'B').length < encodeWord(text, 'Q').length;
  return (isBase64 ? base64 : quoted).split(' ');
}

/** The field as it can be sent: in ASCII by RFC 2047, and without lines that are too long. */
export function encodeField(field: Field, encoding?: HeaderEncoding): Field {
  const { name, value } = field;
  if (LOCAL_FIELD.test(name)) return field;
  const text = toReadable(unfold(value));
  if (encoding === 'utf-8' || !NOT_ASCII.test(value)) {
    if (!hasLongLine(name + value)) return field;
    const folded = foldLines(`${name}: ${text}`, LINE_WIDTH).replaceAll('\r', '');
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
      host: (NOT_ASCII.test(host) && domainToASCII(host)) || host,
    });
    const next = addresses[index + 1];
    const endsGroup = (address.inGroup || groupName !== '') && (!next?.inGroup || next.groupName !== '');
    const title = NOT_ASCII.test(groupName) ? `${phrase(groupName.slice(0, -2))} : ` : groupName;
    return `${title}${proper}${endsGroup ? ';' : ''}`;
  });
}

/** A Content-Type or Content-Disposition field. Values that are not plain ASCII are written by RFC 2231. */
export function parameterizedField(name: string, value: string, parameters: readonly Parameter[], comment = ''): Field {
  const items = parameters.flatMap((parameter) => {
    const text = toReadable(parameter.value).replace(/\p{Cc}/gu, ' ');
    if (!NOT_ASCII.test(text) && text.length < LONGEST_LINE / 4) {
      return `${parameter.name}="${text.replace(/["\\]/g, '\\$&')}"`;
    }
    const sections = buildHeaderParam(parameter.name, text, 50);
    return sections.map(({ key, value: section }) => {
      if (!key.endsWith('*')) return `${key}="${section.replace(/["\\]/g, '\\$&')}"`;
      return `${sections.length === 1 ? `${parameter.name}*` : key}=${section.replace(/^utf-8'/, "UTF-8'")}`;
    });
  });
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
