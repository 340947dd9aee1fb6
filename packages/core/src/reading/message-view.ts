import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { DecodingBudget } from '../message/decoding-budget.ts';
import type { Header } from '../message/header.ts';
import { isBodyText } from '../mime/attachments.ts';
import { type ListedPart, listingSteps } from '../mime/listing.ts';
import { isMessage, type Part, partContentId, partFilename, walkParts } from '../mime/part.ts';
import { attachedMessageSteps, partTreeSteps, relatedRoot, TOO_INTRICATE } from '../mime/part-tree.ts';
import { finish, type Steps } from '../steps.ts';
import { plainText, TextBudget } from './body-text.ts';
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
  /** The header, decoded, in order. A very long value is cut, and ends in an ellipsis. */
  fields: { name: string; value: string }[];
  /** How many fields follow those given. Absent if all are given. */
  moreFields?: number;
  blocks: Block[];
  parts: ListedPart[];
  warnings: string[];
}

/** SVG is left out, because it can hold scripts. */
const RASTER_IMAGE = /^image\/(?:png|p?jpe?g|gif|webp|avif|bmp)$/;

const MOST_FIELDS = 2000;
const PEOPLE_OF_ATTACHED = 100;
/** Of the pictures that HTML names. One that comes later is shown a second time. */
const MOST_REFERENCES = 20_000;

/** One view in the making, shared with the messages attached to it. */
interface Viewing {
  warnings: Set<string>;
  text: TextBudget;
  referencesLeft: number;
}

function textBlocks(viewing: Viewing, part: Part): Block[] {
  const text = viewing.text.read(part);
  if (!/\S/.test(text)) return [];
  if (part.type === 'text/html') return [{ kind: 'html', partId: part.id, html: text }];
  return [{ kind: 'text', partId: part.id, text: plainText(part, text, viewing.text) }];
}

function* attachedMessageBlocks(viewing: Viewing, part: Part): Steps<Block[]> {
  if (!isMessage(part)) return [];
  const message = yield* attachedMessageSteps(part);
  if (typeof message === 'string') {
    viewing.warnings.add(message);
    return [];
  }
  const { decoding } = message.reading.budget;
  const envelope = readEnvelope(message.header, PEOPLE_OF_ATTACHED, decoding);
  if (decoding.isSpent) viewing.warnings.add(TOO_INTRICATE);
  for (const each of walkParts(message)) if (each.limit) viewing.warnings.add(each.limit);
  return [{ kind: 'message', partId: part.id, envelope, ...(yield* viewBody(viewing, message)) }];
}

/** The sender's best alternative that has anything to show; a type that we only guess at comes last. */
function* alternativeBlocks(viewing: Viewing, { children }: Part): Steps<Block[]> {
  const rank = (part: Part) => (/^(?:text\/(?:plain|html)$|multipart\/)/.test(part.type) ? 0 : 1);
  for (const child of children.toReversed().sort((a, b) => rank(a) - rank(b))) {
    const blocks = yield* blocksOf(viewing, child);
    if (blocks.length > 0) return blocks;
  }
  return [];
}

function* blocksOf(viewing: Viewing, part: Part): Steps<Block[]> {
  yield;
  if (isBodyText(part)) return textBlocks(viewing, part);
  if (RASTER_IMAGE.test(part.type)) return [{ kind: 'image', partId: part.id, filename: partFilename(part) ?? '' }];
  if (part.type === 'multipart/alternative') return yield* alternativeBlocks(viewing, part);
  if (part.children.length === 0) return yield* attachedMessageBlocks(viewing, part);
  const root = part.type === 'multipart/related' ? relatedRoot(part) : undefined;
  const children = root ? [root, ...part.children.filter((child) => child !== root)] : part.children;
  const blocks: Block[][] = [];
  for (const child of children) blocks.push(yield* blocksOf(viewing, child));
  return blocks.flat();
}

/** A picture that the HTML shows by its Content-ID is not shown a second time. */
function withoutEmbeddedImages(viewing: Viewing, blocks: Block[], message: Part): Block[] {
  if (!blocks.some(({ kind }) => kind === 'image')) return blocks;
  const named = new Set<string>();
  for (const block of blocks) {
    for (const [, id = ''] of block.kind === 'html' ? block.html.matchAll(/cid:([^\s"'<>)]{1,1000})/gi) : []) {
      if (viewing.referencesLeft-- <= 0) break;
      named.add(id.replaceAll('%40', '@'));
    }
  }
  const embedded = [...walkParts(message)].filter((part) => named.has(partContentId(part) ?? ''));
  const ids = new Set(embedded.map((part) => part.id));
  return blocks.filter((block) => block.kind !== 'image' || !ids.has(block.partId));
}

function* viewBody(viewing: Viewing, message: Part): Steps<Pick<MessageView, 'blocks' | 'parts'>> {
  const parts = yield* listingSteps(message);
  return { blocks: withoutEmbeddedImages(viewing, yield* blocksOf(viewing, message), message), parts };
}

function shownFields(header: Header): Pick<MessageView, 'fields' | 'moreFields'> {
  const budget = new DecodingBudget(limits.decodedFieldBytes / 4);
  const fields: MessageView['fields'] = [];
  for (let index = 0; index < Math.min(header.count, MOST_FIELDS) && !budget.isSpent; index++) {
    fields.push({ name: header.name(index), value: budget.text(header, index) });
  }
  return fields.length < header.count ? { fields, moreFields: header.count - fields.length } : { fields };
}

/** Never throws on content: what could not be read well is named in `warnings`. */
export const viewMessage = (source: ByteSource): MessageView => finish(viewSteps(source));

/** A caller that has read the tree passes it. */
export function* viewSteps(source: ByteSource, tree?: Part): Steps<MessageView> {
  const message = tree ?? (yield* partTreeSteps(source));
  const warnings = new Set(messageWarnings(message));
  const text = new TextBudget(limits.shownTextBytes);
  const body = yield* viewBody({ warnings, text, referencesLeft: MOST_REFERENCES }, message);
  if (text.isCut) warnings.add(`only the first ${limits.shownTextBytes} bytes of text are shown`);
  yield;
  const envelope = readEnvelope(message.header, limits.shownPeople);
  return { envelope, ...body, ...shownFields(message.header), warnings: [...warnings] };
}
