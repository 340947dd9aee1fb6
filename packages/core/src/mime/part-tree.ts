import { limits, theLimit } from '../limits.ts';
import { type ByteSource, bytesSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { concatBytes, decodeLossless } from '../text/lossless.ts';
import { findDelimiters } from './boundaries.ts';
import { parameterValue } from './parameters.ts';
import { isMessage, isMultipart, type Part, partContentId, readContentFields } from './part.ts';
import { isEncoded, partContent } from './part-content.ts';

export const UNCLOSED_WARNING = 'the last boundary is missing';
const PREAMBLE_BYTES = 4096;

/** One message being read. */
interface Reading {
  source: ByteSource;
  decodedSource: ByteSource | undefined;
  partsLeft: number;
}

type Place = Pick<Part, 'id' | 'parent' | 'depth' | 'end'> & { start: number };

function readPart(reading: Reading, { id, parent, depth, start, end }: Place): Part {
  const header = readHeader(reading.source, start, end);
  const fields = readContentFields(header, parent?.type === 'multipart/digest' ? 'message/rfc822' : 'text/plain');
  // V8 takes a slow path for properties that follow a spread.
  const part: Part = {
    id,
    header,
    end,
    children: [],
    parent,
    depth,
    decodedSource: reading.decodedSource,
    warnings: header.warning ? [header.warning] : [],
    ...fields,
  };
  if (isMultipart(part)) readMultipart(reading, part);
  return part;
}

/** The first line that looks like a boundary and has a Content- field under it. */
function guessBoundary({ source }: Reading, { header, end }: Part): string | undefined {
  const text = decodeLossless(source.read(header.bodyStart, Math.min(header.bodyStart + PREAMBLE_BYTES, end)));
  return /^--(\S[^\r\n]*)\r*\ncontent-/im.exec(text)?.[1]?.trimEnd();
}

function readMultipart(reading: Reading, part: Part): void {
  if (part.depth >= limits.mimeDepth) {
    part.warnings.push(`parts are nested deeper than ${theLimit('mimeDepth')}`);
    return;
  }
  const declared = part.parameters.find(({ name }) => name === 'boundary')?.value.trimEnd();
  if (declared && readChildren(reading, part, declared)) return;
  part.warnings.push(declared ? 'the boundary never appears' : 'a multipart has no boundary');
  const guessed = guessBoundary(reading, part);
  if (guessed !== undefined) readChildren(reading, part, guessed);
}

/** False if no line is that boundary. */
function readChildren(reading: Reading, parent: Part, boundary: string): boolean {
  const addChild = (start: number, end: number): boolean => {
    if (reading.partsLeft <= 0) {
      parent.warnings.push(`there are more parts than ${theLimit('mimeParts')}`);
      return false;
    }
    reading.partsLeft--;
    const id = `${parent.id === '0' ? '' : `${parent.id}.`}${parent.children.length + 1}`;
    parent.children.push(readPart(reading, { id, parent, depth: parent.depth + 1, start, end }));
    return true;
  };

  let start: number | undefined;
  for (const delimiter of findDelimiters(reading.source, parent.header.bodyStart, parent.end, boundary)) {
    if (start !== undefined && !addChild(start, Math.max(start, delimiter.start))) return true;
    if (delimiter.isClosing) return true;
    start = delimiter.end;
  }
  if (start === undefined) return false;
  parent.warnings.push(UNCLOSED_WARNING);
  if (start < parent.end) addChild(start, parent.end);
  return true;
}

/** The parts of a message, by their offsets; no content is kept. Never throws on content. */
export function readPartTree(source: ByteSource): Part {
  const reading = { source, decodedSource: undefined, partsLeft: limits.mimeParts };
  return readPart(reading, { id: '0', parent: undefined, depth: 0, start: 0, end: source.size });
}

/** The message that a message/rfc822 part holds. Undefined for any other part, and past the limits. */
export function readAttachedMessage(source: ByteSource, part: Part): Part | undefined {
  if (!isMessage(part) || part.depth >= limits.mimeDepth) return undefined;
  const place = { id: `${part.id}.0`, parent: undefined, depth: part.depth + 1 };
  const partsLeft = limits.mimeParts;
  if (!isEncoded(part)) {
    const { decodedSource, header, end } = part;
    const reading = { source: decodedSource ?? source, decodedSource, partsLeft };
    return readPart(reading, { ...place, start: header.bodyStart, end });
  }
  // RFC 2046 forbids encoding a message, but senders do it. Only a decoded copy can be read at random.
  if (part.decodedSource || part.end - part.header.bodyStart > limits.encodedMessageBytes) return undefined;
  const copy = bytesSource(concatBytes([...partContent(source, part)]));
  return readPart({ source: copy, decodedSource: copy, partsLeft }, { ...place, start: 0, end: copy.size });
}

/** The header inside a message/external-body, which describes content that is kept elsewhere. */
export function readExternalPart(source: ByteSource, part: Part): Part {
  const { id, depth, end, decodedSource } = part;
  const header = readHeader(decodedSource ?? source, part.header.bodyStart, end);
  const fields = readContentFields(header, 'text/plain');
  return { ...fields, id, header, end, children: [], parent: part, depth, decodedSource, warnings: [] };
}

/** The first part of a multipart/related is its root, unless `start` names another (RFC 2387). */
export function relatedRoot(related: Part): Part | undefined {
  const start = parameterValue(related.parameters, 'start')?.replace(/[<>]/g, '');
  return (start && related.children.find((child) => partContentId(child) === start)) || related.children[0];
}
