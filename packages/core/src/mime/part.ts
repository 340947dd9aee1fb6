import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue, type Header } from '../message/header.ts';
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
  /** Set when the offsets refer to the decoded copy of an attached message, not to the file. */
  decodedSource: ByteSource | undefined;
  /** Faults in this part that were worked around. */
  warnings: string[];
}

const TYPE = /^[\w!#$%&'*+.^`{|}~-]+(\/[\w!#$%&'*+.^`{|}~-]*)?/;

function normalType(written: string, defaultType: string): string {
  const [type, subtype] = TYPE.exec(written.toLowerCase()) ?? [];
  if (type === undefined) return defaultType;
  if (subtype !== undefined && subtype !== '/') return type;
  const main = type.replace('/', '');
  return main === 'text' ? 'text/plain' : `${main}/`;
}

export function readContentFields(header: Header, defaultType: string): ContentFields {
  const type = parseParameterized(fieldValue(header, 'content-type') ?? '');
  const written = fieldValue(header, 'content-disposition');
  const disposition = written === undefined ? undefined : parseParameterized(written);
  const encoding = fieldValue(header, 'content-transfer-encoding') ?? '7bit';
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
  const written = fieldValue(part.header, 'content-id') ?? '';
  return (/<([^<>]*)>/.exec(written)?.[1] ?? written).trim() || undefined;
}

/** The part and all below it, in file order. Attached messages are not entered. */
export function* walkParts(part: Part): Generator<Part> {
  yield part;
  for (const child of part.children) yield* walkParts(child);
}
