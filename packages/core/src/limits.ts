import { MailhouseError } from './errors.ts';

const KiB = 1024;
const MiB = 1024 * KiB;

/** Each thread has its own copy, which it sets once, before it reads any mail. */
export const limits = {
  /** A header that never ends would otherwise be read into memory whole. */
  headerBytes: 2 * MiB,
  /** Of a message, its parts and its attached messages together. Each part could otherwise bring a header at the limit. */
  allHeaderBytes: 8 * MiB,
  /** Of one field that is decoded to be shown or obeyed, and of one address. */
  fieldBytes: 16 * KiB,
  /** Bounds the time taken over the fields of all parts and attached messages. See `DecodingBudget`. */
  decodedFieldBytes: 4 * MiB,
  /** Of one address field of the message that is open. The rest are counted. */
  shownPeople: 1000,
  /** A reply to more would hold up the mailbox while it is begun, and no relay would take it. */
  repliedPeople: 5000,
  /** Lines that start with two dashes are kept in memory, since any may be a boundary. A short one counts as 32 bytes. */
  dashedLineBytes: 32 * MiB,
  /** Nested multiparts would otherwise exhaust the stack. */
  mimeDepth: 64,
  /** A body of nothing but boundaries would otherwise exhaust memory. */
  mimeParts: 10_000,
  /** Attached messages in base64 are decoded into memory to be shown; past this in all, they can only be downloaded. */
  encodedMessageBytes: 32 * MiB,
  /** Encoded parts are decoded to learn their sizes. Past this in all, sizes are reckoned from samples. */
  measuredBytes: 4 * MiB,
  /** A huge body would otherwise be decoded whole, to be shown or quoted. */
  shownTextBytes: 4 * MiB,
  /** Bounds the time taken to compile a format or an mhl filter, and the steps of a run, as no format can loop. */
  formatSourceBytes: 64 * KiB,
  /** Field widths would otherwise let a short format fill memory. */
  formatOutputBytes: 1 * MiB,
  /** A file to import that is in UTF-16, or has CR for LF, is converted in memory. */
  convertedFileBytes: 100 * MiB,
  /** Bounds the work of one search. */
  searchCharacters: 500,
  /** Of one message's body. A huge one would otherwise hold up the mailbox while it is indexed. */
  indexedTextBytes: 1 * MiB,
  /** Different words of one message. The longest books have fewer. */
  indexedWords: 50_000,
  /** Shown or acted on as one. A program that gives all its mail one id would otherwise make a reader load it all. */
  conversationMessages: 500,
};

export const LIMIT_SETTINGS = {
  headerBytes: { name: 'MAILHOUSE_MAX_HEADER_BYTES', least: 16 * KiB, most: 64 * MiB, unit: ' bytes' },
  allHeaderBytes: { name: 'MAILHOUSE_MAX_ALL_HEADERS_BYTES', least: 16 * KiB, most: 256 * MiB, unit: ' bytes' },
  mimeDepth: { name: 'MAILHOUSE_MAX_MIME_DEPTH', least: 4, most: 256, unit: '' },
  mimeParts: { name: 'MAILHOUSE_MAX_MIME_PARTS', least: 10, most: 100_000, unit: '' },
  formatSourceBytes: { name: 'MAILHOUSE_MAX_FORM_BYTES', least: 4 * KiB, most: MiB, unit: ' bytes' },
  formatOutputBytes: { name: 'MAILHOUSE_MAX_FORM_OUTPUT_BYTES', least: 16 * KiB, most: 64 * MiB, unit: ' bytes' },
};

type Settable = keyof typeof LIMIT_SETTINGS;

/** For a refusal: "the limit of 64 (MAILHOUSE_MAX_MIME_DEPTH)". */
export function theLimit(key: Settable): string {
  return `the limit of ${limits[key]}${LIMIT_SETTINGS[key].unit} (${LIMIT_SETTINGS[key].name})`;
}

export function setLimits(environment: Readonly<Record<string, string | undefined>>): void {
  for (const key of Object.keys(LIMIT_SETTINGS) as Settable[]) {
    const { name, least, most } = LIMIT_SETTINGS[key];
    if (!environment[name]) continue;
    const value = Number(environment[name]);
    if (!Number.isInteger(value) || value < least || value > most) {
      throw new MailhouseError('invalid', `${name} must be a whole number from ${least} to ${most}`);
    }
    limits[key] = value;
  }
}
