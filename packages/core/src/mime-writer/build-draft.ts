import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import type { Parameter } from '../mime/parameters.ts';
import { type Content, joinContent, sourceContent } from '../posting/content.ts';
import { type Field, fieldsText, readDraftHeader } from '../posting/draft-header.ts';
import { encodeField } from './encode-header.ts';
import type { Entity, Leaf } from './entity.ts';
import { withLineEnds } from './transfer-encoding.ts';
import { EntityWriter, type WritingOptions } from './write-entity.ts';

export interface Attachment {
  content: ByteSource;
  /** The file name that the recipient sees. */
  name?: string | undefined;
  /** `type/subtype`. One that is absent or malformed is guessed from the name, with `typeOfName`. */
  type?: string | undefined;
  parameters?: readonly Parameter[] | undefined;
  comment?: string | undefined;
}

interface BuildingOptions extends WritingOptions {
  /** Guesses `type/subtype` from the name of a file. */
  typeOfName?: (name: string) => string;
}

/** Those that one content can have. */
const DISCRETE_TYPE = /^(?:message\/rfc822|(?!multipart\/|message\/)[\w.+-]+\/[\w.+-]+)$/;

/**
 * The MIME draft for a draft and its attachments, which arrive byte for byte. No directive is interpreted, no file is
 * opened, and fields such as Attach are ordinary ones. A redistribution's draft only has its header encoded.
 */
export function buildDraft(
  draft: ByteSource,
  attachments: readonly Attachment[] = [],
  options: BuildingOptions = {},
): Content {
  const { fields, bodyStart } = readDraftHeader(draft);
  if (fields.some(({ name }) => /^resent-/i.test(name))) return encodeHeaderOnly(draft, options);
  const hasText = bodyStart < draft.size || attachments.length === 0;
  const text = hasText ? [plainText(sourceContent(draft, bodyStart))] : [];
  return mimeDraft(fields, [...text, ...attachments.map((each) => attachedPart(each, options))], options);
}

export function encodeHeaderOnly(draft: ByteSource, options: WritingOptions = {}): Content {
  const { fields, bodyStart } = readDraftHeader(draft);
  const header = fieldsText(fields.map((field) => encodeField(field, options.headerEncoding)));
  return joinContent(header, bodyStart < draft.size ? '\n' : '', sourceContent(draft, bodyStart));
}

export function plainText(content: Content): Leaf {
  return { type: 'text/plain', parameters: [], content: withLineEnds(content, '\n') };
}

/** The draft with these parts as its body: the one part itself, or a multipart/mixed of several. */
export function mimeDraft(fields: readonly Field[], parts: Entity[], options: WritingOptions): Content {
  const taken = fields.find(({ name }) => /^(?:mime-version|content-type|content-transfer-encoding)$/i.test(name));
  if (taken) throw new MailhouseError('invalid', `draft shouldn't contain ${taken.name}: field`);
  const [only] = parts;
  const whole = only && parts.length === 1 ? only : { type: 'multipart/mixed', parameters: [], parts };
  const written = new EntityWriter(options).write(whole, true);
  const header = fieldsText(fields.map((field) => encodeField(field, options.headerEncoding)));
  return joinContent(`${header}MIME-Version: 1.0\n${fieldsText(written.fields)}\n`, written.body);
}

export function namedLabel(name: string, disposition = 'attachment') {
  return { description: name, disposition: { value: disposition, parameters: [{ name: 'filename', value: name }] } };
}

function attachedPart(attachment: Attachment, { typeOfName }: BuildingOptions): Leaf {
  const { content, name, type: given = '', parameters = [], comment } = attachment;
  const candidates = [given.toLowerCase(), (name && typeOfName?.(name)) ?? ''];
  const type = candidates.find((each) => DISCRETE_TYPE.test(each)) ?? 'application/octet-stream';
  return {
    type,
    parameters: [...parameters, ...(name ? [{ name: 'name', value: name }] : [])],
    comment,
    id: false,
    ...(name && namedLabel(name)),
    encoding: type === 'message/rfc822' ? undefined : 'base64',
    content: sourceContent(content),
    isVerbatim: true,
  };
}
