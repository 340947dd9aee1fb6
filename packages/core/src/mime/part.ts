import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import type { DecodingBudget } from '../message/decoding-budget.ts';
import { fieldValue, type Header } from '../message/header.ts';
import type { BoundaryLines } from './boundaries.ts';
import { decodeHeaderText } from './encoded-words.ts';
import { type Parameter, parameterValue, parseParameterized } from './parameters.ts';

/** What a header says about its content. Text is lossless, and encoded words are left as written. */
interface ContentFields {
  /** `type/subtype` in lower case. */
  type: string;
  parameters: Parameter[];
  /** The comments in the Content-Type field. */
  comments: string[];
  /** As written. */
  disposition: string | undefined;
  dispositionParameters: Parameter[];
  /** The transfer encoding, in lower case. */
  encoding: string;
}

/** What is left of the limits, which hold for a message and all that is attached to it together. */
export interface Budget {
  parts: number;
  headerBytes: number;
  dashedLineBytes: number;
  encodedMessageBytes: number;
  measuredBytes: number;
  decoding: DecodingBudget;
}

/** The bytes that parts lie in: the file, or the decoded copy of an attached message. */
export interface Reading {
  source: ByteSource;
  isDecodedCopy: boolean;
  /** Found when the first multipart needs them. */
  boundaryLines: BoundaryLines | undefined;
  budget: Budget;
}

/** A message, or one part of it. Its content is the bytes from `header.bodyStart` to `end`. */
export interface Part extends ContentFields {
  /** Its place in file order: `0` is the message, `2.1` a part of a part, `2.0` the message attached as part 2. */
  id: string;
  header: Header;
  end: number;
  /** In file order; empty unless it is a multipart. */
  children: Part[];
  /** The multipart that holds it. */
  parent: Part | undefined;
  /** Counts attached messages too. */
  depth: number;
  /** What the offsets refer to. */
  reading: Reading;
  /** Faults in this part that were worked around. */
  warnings: string[];
  /** The one among them that tells of a limit, for which some of a multipart's parts are not listed. */
  limit: string | undefined;
}

const TYPE = /^[\w!#$%&'*+.^`{|}~-]+(\/[\w!#$%&'*+.^`{|}~-]*)?/;

function normalType(written: string, defaultType: string): string {
  const [type, subtype] = TYPE.exec(written.toLowerCase()) ?? [];
  if (type === undefined) return defaultType;
  if (subtype !== undefined && subtype !== '/') return type;
  const main = type.replace('/', '');
  return main === 'text' ? 'text/plain' : `${main}/`;
}

/** The fields of a part that are decoded. */
export const CONTENT_FIELDS = ['type', 'disposition', 'transfer-encoding', 'id', 'description'].map(
  (name) => `content-${name}`,
);

export const contentField = (header: Header, name: string) => fieldValue(header, name, limits.fieldBytes);

export function readContentFields(header: Header, defaultType: string): ContentFields {
  const type = parseParameterized(contentField(header, 'content-type') ?? '');
  const written = contentField(header, 'content-disposition');
  const disposition = written === undefined ? undefined : parseParameterized(written);
  const encoding = contentField(header, 'content-transfer-encoding') ?? '7bit';
  return {
    type: normalType(type.value, defaultType),
    parameters: type.parameters,
    comments: type.comments,
    disposition: disposition?.value,
    dispositionParameters: disposition?.parameters ?? [],
    encoding: parseParameterized(encoding).value.replaceAll('"', '').toLowerCase(),
  };
}

export const isMultipart = (part: Part) => part.type.startsWith('multipart/');
export const isText = (part: Part) => part.type.startsWith('text/');
export const isMessage = (part: Part) => part.type === 'message/rfc822' || part.type === 'message/global';
export const isMarkedAttachment = (part: Part) => part.disposition?.toLowerCase() === 'attachment';

/** The name that the sender gave, decoded. It may hold anything, a path included. */
export function partFilename(part: Part): string | undefined {
  // Where a sender gives both, the plain `filename` comes first and `filename*` holds the true name.
  const name =
    parameterValue(part.dispositionParameters.toReversed(), 'filename') ||
    parameterValue(part.parameters.toReversed(), 'name');
  return (name && decodeHeaderText(name)) || undefined;
}

/** Without the angle brackets. */
export function partContentId(part: Part): string | undefined {
  const written = contentField(part.header, 'content-id') ?? '';
  return (/<([^<>]*)>/.exec(written)?.[1] ?? written).trim() || undefined;
}

/** The part and all below it, in file order. Attached messages are not entered. */
export function* walkParts(part: Part): Generator<Part> {
  // Nested generators would hand each part up through every level.
  const waiting = [part];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next;
    for (const child of next.children.toReversed()) waiting.push(child);
  }
}
