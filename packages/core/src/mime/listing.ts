import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue } from '../message/header.ts';
import { toReadable } from '../text/lossless.ts';
import { isAttachment } from './attachments.ts';
import { decodeHeaderText } from './encoded-words.ts';
import { type NumberedPart, numberParts } from './numbering.ts';
import type { Parameter } from './parameters.ts';
import { type Part, partContentId, partFilename, walkParts } from './part.ts';
import { partSize } from './part-content.ts';
import { readAttachedMessage, readPartTree } from './part-tree.ts';

/** One line of a MIME listing: plain JSON, with all text decoded. What a part lacks is the empty string. */
export interface ListedPart {
  /** Names the part to findPart; unique in the message, attached messages included. */
  id: string;
  /** As mhlist gives it; empty for the message itself. */
  number: string;
  type: string;
  /** Decoded bytes. */
  size: number;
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
    description: decodeHeaderText(fieldValue(part.header, 'content-description') ?? ''),
    parameters: readable(part.parameters),
    disposition: toReadable(part.disposition ?? '').toLowerCase(),
    dispositionParameters: readable(part.dispositionParameters),
    filename: partFilename(part) ?? '',
    contentId: toReadable(partContentId(part) ?? ''),
    isAttachment: isAttachment(part),
  };
}

/** Every part in mhlist's order, the message itself first. Attached messages are not entered. */
export function listParts(source: ByteSource, message: Part): ListedPart[] {
  const list = ({ part, number, children }: NumberedPart): ListedPart[] => [
    describePart(part, number, partSize(source, part)),
    ...children.flatMap(list),
  ];
  return list(numberParts(message));
}

/** The part with that id, ready for partContent and partSize, with its file name decoded. */
export function findPart(source: ByteSource, id: string): (Part & { filename: string }) | undefined {
  let message: Part | undefined = readPartTree(source);
  while (message) {
    const parts: Part[] = [...walkParts(message)];
    const found = parts.find((part) => part.id === id);
    if (found) return { ...found, filename: partFilename(found) ?? '' };
    const holder = parts.find((part) => `${id}.`.startsWith(`${part.id}.0.`));
    message = holder && readAttachedMessage(source, holder);
  }
  return undefined;
}
