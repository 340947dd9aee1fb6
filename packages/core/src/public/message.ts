import { parseAddressList } from '../address/address-list.ts';
import { dateSeconds } from '../date/parse-date.ts';
import { type ByteSource, bytesSource } from '../message/byte-source.ts';
import { fieldValue, fieldValues, unfold } from '../message/header.ts';
import { messageDigest } from '../message/key.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { type Part, partFilename } from '../mime/part.ts';
import { partContent } from '../mime/part-content.ts';
import { partText } from '../mime/part-text.ts';
import { readPartTree } from '../mime/part-tree.ts';
import { concatBytes } from '../text/lossless.ts';

export interface MessagePart {
  /** As in the server's download routes: `0` is the message, and `2.1` a part of its second part. */
  readonly id: string;
  /** `type/subtype`, in lower case. */
  readonly type: string;
  /** The sender's choice, so it may hold anything, a path included. */
  readonly filename: string | undefined;
  /** Empty unless it is a multipart. For an attached message, give `bytes()` to `parseMessage`. */
  readonly parts: readonly MessagePart[];
  /** The first field of that name, in any letter case, decoded and on one line. */
  field(name: string): string | undefined;
  /** The content, with its transfer encoding undone. */
  bytes(): Uint8Array;
  /** The content, decoded from its character set, with LF line ends. HTML is not sanitised. */
  text(): string;
}

export interface Message extends MessagePart {
  /** What the server calls it, unless the mailbox has, or has had, another message with this key. */
  readonly key: string;
  readonly date: Date | undefined;
  /** The mailboxes in every field of that name, with groups flattened and names decoded. */
  addresses(field: string): { name: string; address: string }[];
}

function publicPart(source: ByteSource, part: Part): MessagePart {
  return {
    id: part.id,
    type: part.type,
    filename: partFilename(part),
    parts: part.children.map((child) => publicPart(source, child)),
    field(name) {
      const value = fieldValue(part.header, name);
      return value && decodeHeaderText(value);
    },
    bytes: () => new Uint8Array(concatBytes([...partContent(source, part)])),
    text: () => partText(source, part, Number.POSITIVE_INFINITY).text,
  };
}

/** Reads the bytes of a message file, however malformed they are. Content is decoded only when it is asked for. */
export function parseMessage(bytes: Uint8Array): Message {
  const source = bytesSource(bytes);
  const root = readPartTree(source);
  const seconds = dateSeconds(fieldValue(root.header, 'date') ?? '');
  return {
    ...publicPart(source, root),
    key: messageDigest(source, root.header),
    date: seconds === undefined ? undefined : new Date(seconds * 1000),
    addresses: (field) =>
      fieldValues(root.header, field)
        .flatMap((value) => parseAddressList(unfold(value)).mailboxes)
        .map(({ name, address }) => ({ name: decodeHeaderText(name), address })),
  };
}
