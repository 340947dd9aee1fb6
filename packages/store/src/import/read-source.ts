import { MailhouseError } from '@mailhouse/core/errors';
import { limits } from '@mailhouse/core/limits';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { type Header, readHeader } from '@mailhouse/core/message/header';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { unquoteFromLines, withLineFeeds } from '../maildrop/line-changes.ts';
import { readLatin1 } from '../maildrop/lines.ts';
import { spanSource } from '../maildrop/read.ts';
import { detectFormat, splitMaildrop } from '../maildrop/split.ts';
import { openMessageFile } from '../message-file.ts';
import { decodeTextFile } from '../text-file.ts';
import { type Flags, headerFlags, unmarkedFlags } from './flags.ts';
import { mboxMessages } from './mbox-messages.ts';

/** A file, which may be an mbox, an MMDF file or one message. */
export interface ImportSource {
  path: string;
  /** What the user knows it as. */
  name: string;
  folder: string;
  /** In place of `folder`, if it turns out to be a mailbox. */
  mailboxFolder?: string;
  size: number;
  /** For a message of an MH folder or a Maildir, which is taken as it is: that directory, and the flags if it has any. */
  member?: { of: string; flags: Flags | undefined };
}

export interface FoundMessage {
  /** Can be read only until the next message is asked for. */
  source: ByteSource;
  header: Header;
  /** Undoes what the format did to the bytes of `source`. */
  restore(chunks: Iterable<Uint8Array>): Iterable<Uint8Array>;
  flags: Flags;
  isInMailbox?: boolean;
}

const HEAD_BYTES = 4096;
const PACKED = 'an archive; unpack it first';
const FOREIGN_FORMATS: [RegExp, string][] = [
  [/^PK.\W|^.{257}ustar/s, PACKED],
  [/^.\x8b|^BZh\d|^\xfd7zXZ|^7z\xbc\xaf/s, PACKED],
  [/^\xd0\xcf.\xe0|^!BDN/s, "in Outlook's own format; save the mail as .eml files"],
];
const MAIL_FIELD = /^(?:from|to|cc|subject|date|message-id|received|return-path|mime-version)$/i;

const asItIs = (chunks: Iterable<Uint8Array>) => chunks;

/** A file that is no mail throws a MailhouseError of the kind 'invalid'. */
export function* readSource({ path, name, member }: ImportSource): Generator<FoundMessage> {
  const file = openMessageFile(path, name);
  try {
    if (!member) return yield* fileMessages(asMailText(file, name), name);
    const header = readHeader(file);
    yield { source: file, header, restore: asItIs, flags: member.flags ?? unmarkedFlags(header) };
  } finally {
    file.close();
  }
}

function* fileMessages(file: ByteSource, name: string): Generator<FoundMessage> {
  const head = readLatin1(file, 0, HEAD_BYTES);
  const format = detectFormat(file);
  const isEml = /\.eml$/i.test(name);
  const isInMailbox = format === 'mmdf' || (format === 'mbox' && !isEml);
  const found = (source: ByteSource, hasCr: boolean, isQuoted = false): FoundMessage => {
    const header = readHeader(source);
    const lines = hasCr ? withLineFeeds : asItIs;
    const restore = (chunks: Iterable<Uint8Array>) => lines(isQuoted ? unquoteFromLines(chunks) : chunks);
    return { source, header, restore, flags: headerFlags(header), isInMailbox };
  };
  /** The line before a message is the file's own, so a message that merely has CRLF in it keeps that. */
  const followsCr = (start: number) => readLatin1(file, start - 2, start) === '\r\n';

  if (format === 'mmdf') {
    for (const span of splitMaildrop(file, name)) yield found(spanSource(file, span), followsCr(span.start));
  } else if (isInMailbox) {
    for (const span of mboxMessages(file, name))
      yield found(spanSource(file, span), followsCr(span.start), span.isQuoted);
  } else if (/\S/.test(head)) {
    const start = /^(?:\xef\xbb\xbf)?(?:[ \t]*\r?\n)*(?:From [^\n]*\n)?/.exec(head)?.[0].length ?? 0;
    const message = found(spanSource(file, { start, end: file.size }), /^[^\n]*\r\n/.test(head.slice(start)));
    const { fields } = message.header;
    // An mbox whose first line is damaged must not pass for one long message.
    const startsWell = isEml || fields[0]?.start === 0;
    if (startsWell && fields.some((field) => MAIL_FIELD.test(field.name))) return yield message;
    const [, reason = 'not an mbox, an MMDF file or a message'] =
      FOREIGN_FORMATS.find(([signature]) => signature.test(head)) ?? [];
    throw new MailhouseError('invalid', `${name} is ${reason}`);
  }
}

/** An editor or a shell on Windows may have saved the file in UTF-16, and one on an old Mac with CR for LF. */
function asMailText(file: ByteSource, name: string): ByteSource {
  const head = readLatin1(file, 0, HEAD_BYTES);
  const isWide = /^(?:\xff\xfe|\xfe\xff)/.test(head);
  const hasCrAlone = head.includes('\r') && !/[\n\0]/.test(head);
  if (!isWide && !hasCrAlone) return file;
  if (file.size > limits.convertedFileBytes) {
    const cause = isWide ? 'is in UTF-16' : 'has lines that end with CR alone';
    throw new MailhouseError('limit', `${name} ${cause}, and over the limit of ${limits.convertedFileBytes} bytes`);
  }
  const text = decodeTextFile(file.read(0, file.size));
  return bytesSource(encodeLossless(text.includes('\n') ? text : text.replaceAll('\r', '\n')));
}
