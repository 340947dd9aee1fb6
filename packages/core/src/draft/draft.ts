import { quotePhrase } from '../address/render-address.ts';
import { bytesSource } from '../message/byte-source.ts';
import { readHeader, unfold } from '../message/header.ts';
import { decodeLossless, encodeLossless, toReadable } from '../text/lossless.ts';

export interface DraftField {
  name: string;
  value: string;
}

/** A draft as a person edits it: readable text, each field on one line. */
export interface Draft {
  fields: DraftField[];
  body: string;
}

export function parseDraft(text: string): Draft {
  const bytes = encodeLossless(text);
  const { fields, bodyStart } = readHeader(bytesSource(bytes));
  return {
    fields: fields.map(({ name, value }) => ({ name, value: oneLine(toReadable(unfold(value))) })),
    body: toReadable(decodeLossless(bytes.subarray(bodyStart))).replace(/\r\n/g, '\n'),
  };
}

/** Why `parseDraft` would drop a line of the header, or take the rest of it, a Bcc field too, for the body. */
export function headerFault(text: string): string | undefined {
  return readHeader(bytesSource(encodeLossless(text))).warning;
}

/** As `comp` leaves it, with a line of dashes between header and body. */
export function formatDraft({ fields, body }: Draft): string {
  const header = fields.map(({ name, value }) => `${`${name}: ${oneLine(value)}`.trimEnd()}\n`).join('');
  return `${header}--------\n${body}${body === '' || body.endsWith('\n') ? '' : '\n'}`;
}

/** A line break in a value would start a field of its own. */
export function oneLine(value: string): string {
  return value.replace(/\p{Cc}[\p{Cc} ]*/gu, ' ');
}

const isNamed = (name: string) => (field: { name: string }) => field.name.toLowerCase() === name.toLowerCase();

/** The values of all the fields called `name`, joined as an address list is. */
export function draftField(draft: Draft, name: string): string {
  return draft.fields
    .filter(isNamed(name))
    .map(({ value }) => value)
    .filter((value) => value !== '')
    .join(', ');
}

/** Gives the draft one field called `name`, in the place of the first that it had. */
export function withDraftField<T extends Draft>(draft: T, name: string, value: string): T {
  const first = draft.fields.find(isNamed(name));
  const fields = first
    ? draft.fields.flatMap((field) => (field === first ? [{ ...first, value }] : isNamed(name)(field) ? [] : [field]))
    : [...draft.fields, { name, value }];
  return { ...draft, fields };
}

/** What stands before From, To and the like: a draft made by `dist` has Resent- fields only. */
export function addressPrefix(draft: Draft): '' | 'Resent-' {
  return draft.fields.some(({ name }) => /^resent-/i.test(name)) ? 'Resent-' : '';
}

/** The lines that end a person's own text (RFC 3676 section 4.3). */
export function signatureBlock(signature: string): string {
  return signature.trim() === '' ? '' : `-- \n${signature.trimEnd()}\n`;
}

/** A mailbox as it is typed into a field. */
export function personText(name: string, address: string): string {
  return name === '' ? address : `${quotePhrase(oneLine(name))} <${address}>`;
}
