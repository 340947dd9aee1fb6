import { limits, theLimit } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { isBodyText } from '../mime/attachments.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { type ListedPart, listParts } from '../mime/listing.ts';
import { isMessage, type Part, partContentId, partFilename, walkParts } from '../mime/part.ts';
import { encodedSize } from '../mime/part-content.ts';
import { partText } from '../mime/part-text.ts';
import { readAttachedMessage, readPartTree, relatedRoot } from '../mime/part-tree.ts';
import { plainText } from './body-text.ts';
import { type Envelope, readEnvelope } from './envelope.ts';
import { messageWarnings } from './warnings.ts';

/** One piece of a body, in reading order. `partId` is the `id` of a ListedPart. */
export type Block =
  | { kind: 'text'; partId: string; text: string }
  /** Not sanitised. Its `cid:` addresses name the `contentId` of a part of the same message. */
  | { kind: 'html'; partId: string; html: string }
  | { kind: 'image'; partId: string; filename: string }
  | { kind: 'message'; partId: string; envelope: Envelope; blocks: Block[]; parts: ListedPart[] };

/** All that a reader shows of a message, as plain JSON. */
export interface MessageView {
  envelope: Envelope;
  /** The whole header, decoded, in order. */
  fields: { name: string; value: string }[];
  blocks: Block[];
  parts: ListedPart[];
  warnings: string[];
}

/** SVG is left out, because it can hold scripts. */
const RASTER_IMAGE = /^image\/(?:png|p?jpe?g|gif|webp|avif|bmp)$/;

/** One view in the making. Its budgets are shared with the messages attached to it. */
interface Viewing {
  source: ByteSource;
  warnings: Set<string>;
  bytesLeft: number;
  partsLeft: number;
}

function textBlocks(viewing: Viewing, part: Part): Block[] {
  const { text, isCut } = partText(viewing.source, part, viewing.bytesLeft);
  viewing.bytesLeft = isCut ? 0 : Math.max(viewing.bytesLeft - encodedSize(part), 0);
  if (isCut) viewing.warnings.add(`only the first ${limits.shownTextBytes} bytes of text are shown`);
  if (!/\S/.test(text)) return [];
  if (part.type === 'text/html') return [{ kind: 'html', partId: part.id, html: text }];
  return [{ kind: 'text', partId: part.id, text: plainText(part, text) }];
}

function whyUnopened({ partsLeft }: Viewing, { depth }: Part): string {
  if (partsLeft <= 0) return `there are more parts than ${theLimit('mimeParts')}`;
  if (depth >= limits.mimeDepth) return `parts are nested deeper than ${theLimit('mimeDepth')}`;
  return 'an attached message is too large, or encoded too often, to be shown';
}

function attachedMessageBlocks(viewing: Viewing, part: Part): Block[] {
  if (!isMessage(part)) return [];
  const message = viewing.partsLeft > 0 ? readAttachedMessage(viewing.source, part) : undefined;
  if (!message) {
    viewing.warnings.add(whyUnopened(viewing, part));
    return [];
  }
  return [{ kind: 'message', partId: part.id, ...viewBody(viewing, message) }];
}

/** The sender's best alternative that has anything to show; a type that we only guess at comes last. */
function alternativeBlocks(viewing: Viewing, { children }: Part): Block[] {
  const rank = (part: Part) => (/^(?:text\/(?:plain|html)$|multipart\/)/.test(part.type) ? 0 : 1);
  for (const child of children.toReversed().sort((a, b) => rank(a) - rank(b))) {
    const blocks = blocksOf(viewing, child);
    if (blocks.length > 0) return blocks;
  }
  return [];
}

function blocksOf(viewing: Viewing, part: Part): Block[] {
  if (isBodyText(part)) return textBlocks(viewing, part);
  if (RASTER_IMAGE.test(part.type)) return [{ kind: 'image', partId: part.id, filename: partFilename(part) ?? '' }];
  if (part.type === 'multipart/alternative') return alternativeBlocks(viewing, part);
  if (part.children.length === 0) return attachedMessageBlocks(viewing, part);
  const root = part.type === 'multipart/related' ? relatedRoot(part) : undefined;
  const children = root ? [root, ...part.children.filter((child) => child !== root)] : part.children;
  return children.flatMap((child) => blocksOf(viewing, child));
}

/** A picture that the HTML shows by its Content-ID is not shown a second time. */
function withoutEmbeddedImages(blocks: Block[], message: Part): Block[] {
  const addresses = blocks.flatMap((block) => (block.kind === 'html' && block.html.match(/cid:[^\s"'<>)]+/gi)) || []);
  const named = new Set(addresses.map((address) => address.slice('cid:'.length).replaceAll('%40', '@')));
  const embedded = [...walkParts(message)].filter((part) => named.has(partContentId(part) ?? ''));
  const ids = new Set(embedded.map((part) => part.id));
  return blocks.filter((block) => block.kind !== 'image' || !ids.has(block.partId));
}

function viewBody(viewing: Viewing, message: Part) {
  const parts = listParts(viewing.source, message);
  viewing.partsLeft -= parts.length;
  const blocks = withoutEmbeddedImages(blocksOf(viewing, message), message);
  return { envelope: readEnvelope(message.header), blocks, parts };
}

/** Never throws on content: what could not be read well is named in `warnings`. */
export function viewMessage(source: ByteSource): MessageView {
  const message = readPartTree(source);
  const warnings = new Set(messageWarnings(message));
  const body = viewBody({ source, warnings, bytesLeft: limits.shownTextBytes, partsLeft: limits.mimeParts }, message);
  const fields = message.header.fields.map(({ name, value }) => ({ name, value: decodeHeaderText(value) }));
  return { ...body, fields, warnings: [...warnings] };
}
