import type { ByteSource } from '../message/byte-source.ts';
import type { Steps } from '../steps.ts';
import { toReadable } from '../text/lossless.ts';
import { isAttachment } from './attachments.ts';
import { decodeHeaderText } from './encoded-words.ts';
import { type NumberedPart, numberParts } from './numbering.ts';
import type { Parameter } from './parameters.ts';
import { contentField, isMessage, type Part, partContentId, partFilename, walkParts } from './part.ts';
import { encodedSize, estimatedSize, isEncoded, partSize } from './part-content.ts';
import { attachedMessageSteps, partTreeSteps } from './part-tree.ts';

/** One line of a MIME listing: plain JSON, with all text decoded. What a part lacks is the empty string. */
export interface ListedPart {
  /** Names the part to findPart; unique in the message, attached messages included. */
  id: string;
  /** As mhlist gives it; empty for the message itself. */
  number: string;
  type: string;
  /** Decoded bytes. */
  size: number;
  /** Set if the part was too large to be decoded just for its size. */
  isSizeEstimated?: true;
  description: string;
  parameters: Parameter[];
  /** In lower case. */
  disposition: string;
  dispositionParameters: Parameter[];
  filename: string;
  /** Without the angle brackets. */
  contentId: string;
  isAttachment: boolean;
}

const readable = (parameters: Parameter[]) =>
  parameters.map(({ name, value }) => ({ name: toReadable(name), value: decodeHeaderText(value) }));

export function describePart(part: Part, number: string, size: number): ListedPart {
  return {
    id: part.id,
    number,
    type: part.type,
    size,
    description: decodeHeaderText(contentField(part.header, 'content-description') ?? ''),
    parameters: readable(part.parameters),
    disposition: toReadable(part.disposition ?? '').toLowerCase(),
    dispositionParameters: readable(part.dispositionParameters),
    filename: partFilename(part) ?? '',
    contentId: toReadable(partContentId(part) ?? ''),
    isAttachment: isAttachment(part),
  };
}

function measuredPart({ part, number }: NumberedPart): ListedPart {
  const { source, budget } = part.reading;
  const cost = isEncoded(part) ? encodedSize(part) : 0;
  if (cost > budget.measuredBytes) return { isSizeEstimated: true, ...describePart(part, number, estimatedSize(part)) };
  budget.measuredBytes -= cost;
  return describePart(part, number, partSize(source, part));
}

/** Every part in mhlist's order, the message itself first. Attached messages are not entered. */
export function* listingSteps(message: Part): Steps<ListedPart[]> {
  const listed: ListedPart[] = [];
  const waiting = [numberParts(message)];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    listed.push(measuredPart(next));
    for (const child of next.children.toReversed()) waiting.push(child);
    yield;
  }
  return listed;
}

/** The part with that id, ready for partContent and partSize, with its file name decoded. */
export function* findPartSteps(source: ByteSource, id: string): Steps<(Part & { filename: string }) | undefined> {
  let message: Part | string | undefined = yield* partTreeSteps(source);
  while (typeof message === 'object') {
    const parts: Part[] = [...walkParts(message)];
    const found = parts.find((part) => part.id === id);
    if (found) return { ...found, filename: partFilename(found) ?? '' };
    const holder = parts.find((part) => isMessage(part) && `${id}.`.startsWith(`${part.id}.0.`));
    message = holder && (yield* attachedMessageSteps(holder));
  }
  return undefined;
}
