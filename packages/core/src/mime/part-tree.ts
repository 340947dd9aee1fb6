import { limits, theLimit } from '../limits.ts';
import { type ByteSource, bytesSource } from '../message/byte-source.ts';
import { DecodingBudget } from '../message/decoding-budget.ts';
import { type Header, readHeader } from '../message/header.ts';
import { finish, type Steps } from '../steps.ts';
import { decodeLossless } from '../text/lossless.ts';
import { BoundaryLines } from './boundaries.ts';
import { parameterValue } from './parameters.ts';
import {
  type Budget,
  CONTENT_FIELDS,
  isMultipart,
  type Part,
  partContentId,
  type Reading,
  readContentFields,
} from './part.ts';
import { encodedSize, isEncoded, partContent } from './part-content.ts';

export const UNCLOSED_WARNING = 'the last boundary is missing';
export const TOO_INTRICATE = 'the headers have too many parameters, addresses or encoded words for all to be read';
export const tooManyHeaders = () => `the headers of all parts together are longer than ${theLimit('allHeaderBytes')}`;
const tooManyParts = () => `there are more parts than ${theLimit('mimeParts')}`;
const tooDeep = () => `parts are nested deeper than ${theLimit('mimeDepth')}`;
const TOO_LARGE = 'an attached message is too large, or encoded too often, to be shown';
const PREAMBLE_BYTES = 4096;
const SLOWER_THAN_BASE64 = 4;

type Place = Pick<Part, 'id' | 'parent' | 'depth' | 'end'> & { start: number };

/** Pays for a header, and gives the warnings about it. */
function payFor(header: Header, start: number, budget: Budget): string[] {
  const warnings = header.warning ? [header.warning] : [];
  budget.headerBytes -= header.examinedEnd - start;
  for (const name of CONTENT_FIELDS) {
    const index = header.find(name);
    if (index < 0) continue;
    const [from, to] = [header.valueStart(index), header.valueEnd(index)];
    budget.decoding.take(header.bytes, from, Math.min(to, from + limits.fieldBytes));
    if (to - from > limits.fieldBytes) warnings.push(`only ${limits.fieldBytes} bytes of a ${name} field are read`);
  }
  return warnings;
}

function overdraft(budget: Budget): string | undefined {
  if (budget.headerBytes < 0) return tooManyHeaders();
  if (budget.decoding.isSpent) return TOO_INTRICATE;
  return budget.parts < 0 ? tooManyParts() : undefined;
}

/** A part within the message, or the limit that it is past. After one such part, no further one is read. */
function* readInnerPart(reading: Reading, place: Place): Steps<Part | string> {
  const { source, budget } = reading;
  budget.parts--;
  const earlier = overdraft(budget);
  if (earlier) return earlier;
  const header = readHeader(source, place.start, place.end);
  const warnings = payFor(header, place.start, budget);
  yield;
  return overdraft(budget) ?? (yield* readPart(reading, place, header, warnings));
}

function* readPart(
  reading: Reading,
  { id, parent, depth, end }: Place,
  header: Header,
  warnings: string[],
): Steps<Part> {
  const fields = readContentFields(header, parent?.type === 'multipart/digest' ? 'message/rfc822' : 'text/plain');
  // V8 takes a slow path for properties that follow a spread.
  const part: Part = { id, header, end, children: [], parent, depth, reading, warnings, limit: undefined, ...fields };
  if (isMultipart(part)) yield* readMultipart(reading, part);
  return part;
}

/** The first line that looks like a boundary and has a Content- field under it. */
function guessBoundary({ source }: Reading, { header, end }: Part): string | undefined {
  const text = decodeLossless(source.read(header.bodyStart, Math.min(header.bodyStart + PREAMBLE_BYTES, end)));
  return /^--(\S[^\r\n]*)\r*\ncontent-/im.exec(text)?.[1]?.trimEnd();
}

function noteLimit(part: Part, warning: string): void {
  part.limit = warning;
  part.warnings.push(warning);
}

function* readMultipart(reading: Reading, part: Part): Steps<void> {
  if (part.depth >= limits.mimeDepth) {
    noteLimit(part, tooDeep());
    return;
  }
  const declared = part.parameters.find(({ name }) => name === 'boundary')?.value.trimEnd();
  if (declared && (yield* readChildren(reading, part, declared))) return;
  part.warnings.push(declared ? 'the boundary never appears' : 'a multipart has no boundary');
  const guessed = guessBoundary(reading, part);
  if (guessed !== undefined) yield* readChildren(reading, part, guessed);
}

/** False if the part is past a limit. */
function* addChild(reading: Reading, parent: Part, start: number, end: number): Steps<boolean> {
  const id = `${parent.id === '0' ? '' : `${parent.id}.`}${parent.children.length + 1}`;
  const child = yield* readInnerPart(reading, { id, parent, depth: parent.depth + 1, start, end });
  if (typeof child === 'string') noteLimit(parent, child);
  else parent.children.push(child);
  return typeof child !== 'string';
}

/** False if no line is that boundary. */
function* readChildren(reading: Reading, parent: Part, boundary: string): Steps<boolean> {
  if (!reading.boundaryLines) {
    reading.boundaryLines = new BoundaryLines(reading.source, reading.budget);
    yield* reading.boundaryLines.find();
  }
  let start: number | undefined;
  for (const delimiter of reading.boundaryLines.delimiters(parent.header.bodyStart, parent.end, boundary)) {
    if (start !== undefined && !(yield* addChild(reading, parent, start, Math.max(start, delimiter.start))))
      return true;
    if (delimiter.isClosing) return true;
    start = delimiter.end;
  }
  const isGivenUp = reading.boundaryLines.givenUpAt < parent.end;
  if (start === undefined && !isGivenUp) return false;
  if (isGivenUp) noteLimit(parent, 'too many lines look like boundaries for all parts to be found');
  else parent.warnings.push(UNCLOSED_WARNING);
  if (start !== undefined && start < parent.end) yield* addChild(reading, parent, start, parent.end);
  return true;
}

/** The parts of a message, by their offsets; no content is kept. Never throws on content. */
export const readPartTree = (source: ByteSource): Part => finish(partTreeSteps(source));

/** `less` is for a caller that can do with less than the limits allow. */
export function* partTreeSteps(source: ByteSource, less: Partial<Budget> = {}): Steps<Part> {
  const budget: Budget = {
    parts: limits.mimeParts,
    headerBytes: limits.allHeaderBytes,
    dashedLineBytes: limits.dashedLineBytes,
    encodedMessageBytes: limits.encodedMessageBytes,
    measuredBytes: limits.measuredBytes,
    decoding: new DecodingBudget(limits.decodedFieldBytes),
    ...less,
  };
  // The message's own header is read whatever it costs, so that every command agrees on where the body starts.
  const header = readHeader(source);
  const reading = { source, isDecodedCopy: false, boundaryLines: undefined, budget };
  const place = { id: '0', parent: undefined, depth: 0, start: 0, end: source.size };
  return yield* readPart(reading, place, header, payFor(header, 0, budget));
}

/** The message that a message/rfc822 part holds, or the limit that keeps it shut. Each call draws on the budget. */
export function* attachedMessageSteps(part: Part): Steps<Part | string> {
  const { reading, header, end } = part;
  const { budget } = reading;
  if (part.depth >= limits.mimeDepth) return tooDeep();
  const place = { id: `${part.id}.0`, parent: undefined, depth: part.depth + 1, start: header.bodyStart, end };
  if (!isEncoded(part)) return yield* readInnerPart(reading, place);

  // RFC 2046 forbids encoding a message, but senders do it. Only a decoded copy can be read at random.
  const cost = encodedSize(part) * (part.encoding === 'base64' ? 1 : SLOWER_THAN_BASE64);
  if (reading.isDecodedCopy || cost > budget.encodedMessageBytes) return TOO_LARGE;
  budget.encodedMessageBytes -= cost;
  const bytes = new Uint8Array(encodedSize(part) + 1);
  let size = 0;
  for (const chunk of partContent(reading.source, part)) {
    // A short line of uuencode can stand for many zeros.
    if (size + chunk.length > bytes.length) return TOO_LARGE;
    bytes.set(chunk, size);
    size += chunk.length;
    yield;
  }
  const source = bytesSource(bytes.subarray(0, size));
  const copy = { source, isDecodedCopy: true, boundaryLines: undefined, budget };
  return yield* readInnerPart(copy, { ...place, start: 0, end: source.size });
}

/** The header inside a message/external-body, which describes content that is kept elsewhere. */
export function readExternalPart(source: ByteSource, part: Part): Part {
  const { id, depth, end, reading } = part;
  const header = readHeader(reading.isDecodedCopy ? reading.source : source, part.header.bodyStart, end);
  const fields = readContentFields(header, 'text/plain');
  return { ...fields, id, header, end, children: [], parent: part, depth, reading, warnings: [], limit: undefined };
}

/** The first part of a multipart/related is its root, unless `start` names another (RFC 2387). */
export function relatedRoot(related: Part): Part | undefined {
  const start = parameterValue(related.parameters, 'start')?.replace(/[<>]/g, '');
  return (start && related.children.find((child) => partContentId(child) === start)) || related.children[0];
}
