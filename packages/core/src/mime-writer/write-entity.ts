import { oneLine } from '../draft/draft.ts';
import { contentMd5 } from '../mime/content-md5.ts';
import { type Content, joinContent, unusedBoundary } from '../posting/content.ts';
import { type Field, fieldsText } from '../posting/draft-header.ts';
import { encodeField, type HeaderEncoding, parameterizedField } from './encode-header.ts';
import type { Entity, External, Label, Leaf, Multipart } from './entity.ts';
import { encodeContent, type Survey, survey, type TransferEncoding, withLineEnds } from './transfer-encoding.ts';

export interface WritingOptions {
  /** Makes a Content-ID, without its brackets. Without this only external parts and given ids have one. */
  contentId?: (() => string) | undefined;
  /** Add Content-MD5 fields. */
  check?: boolean | undefined;
  /** Encode 8-bit text, for a relay that may not take it. */
  sevenBit?: boolean | undefined;
  /** Text with a longer line is encoded; 78 by default. */
  maxUnencoded?: number | undefined;
  /** The character set of text that is not UTF-8. */
  charset?: string | undefined;
  headerEncoding?: HeaderEncoding;
  /** Lay out digests so that `burst` can take them apart. */
  rfc934?: boolean | undefined;
}

interface Written {
  fields: Field[];
  body: Content;
  isEightBit: boolean;
  /** Contents that are written as they are, so that a boundary could occur in them. */
  exposed: Content[];
}

const BOUNDARY = '----- =_aaaaaaaaaa';
const LONGEST_LINE = 998;
const field = (name: string, value: string): Field => ({ name, value: ` ${value}\n` });

/** Writes a tree of parts as MIME, choosing character sets, encodings and boundaries. */
export class EntityWriter {
  private nextBoundary = 0;

  constructor(private readonly options: WritingOptions) {}

  write(entity: Entity, isWhole = false): Written {
    if ('parts' in entity) return this.multipart(entity);
    return 'access' in entity ? this.external(entity) : this.leaf(entity, isWhole);
  }

  private labelFields(label: Label, encoding: TransferEncoding, extra: Field[] = []): Field[] {
    const { type, parameters, comment, id = this.options.contentId?.(), description, disposition } = label;
    const described = description && field('Content-Description', oneLine(description));
    return [
      parameterizedField('Content-Type', type, parameters, comment),
      ...(id ? [field('Content-ID', `<${id}>`)] : []),
      ...(described ? [encodeField(described, this.options.headerEncoding)] : []),
      ...(disposition ? [parameterizedField('Content-Disposition', disposition.value, disposition.parameters)] : []),
      ...extra,
      ...(encoding === '7bit' ? [] : [field('Content-Transfer-Encoding', encoding)]),
    ];
  }

  private encodingFor({ type, isVerbatim }: Leaf, found: Survey, isWhole: boolean): TransferEncoding {
    const { sevenBit, maxUnencoded = 78 } = this.options;
    // RFC 2046 allows a message no other encoding.
    if (type.startsWith('message/')) return found.isAscii ? '7bit' : '8bit';
    if (type.startsWith('text/') && !found.hasNul) {
      const isLong = found.longestLine > Math.min(maxUnencoded, LONGEST_LINE);
      if (isLong || found.hasCr || (sevenBit && !found.isAscii)) return 'quoted-printable';
      return found.isAscii ? '7bit' : '8bit';
    }
    const isPlain = found.isAscii && !found.hasNul && !found.hasCr && found.longestLine <= maxUnencoded;
    // Transport ends the last line of a message.
    const survives = !isVerbatim && (found.endsLine || !isWhole);
    return type.startsWith('application/') && isPlain && survives ? '7bit' : 'base64';
  }

  private leaf(leaf: Leaf, isWhole: boolean): Written {
    const isText = leaf.type.startsWith('text/');
    const found = survey(leaf.content);
    const encoding = leaf.encoding ?? this.encodingFor(leaf, found, isWhole);
    const parameters = [...leaf.parameters];
    if (isText && !parameters.some(({ name }) => name === 'charset')) {
      const other = this.options.charset ?? 'unknown-8bit';
      parameters.push({ name: 'charset', value: found.isAscii ? 'us-ascii' : found.isUtf8 ? 'UTF-8' : other });
    }
    const isRaw = encoding === '7bit' || encoding === '8bit';
    const hasLines = encoding !== 'base64' || (isText && !leaf.isVerbatim && !found.hasNul);
    const canonical = hasLines ? withLineEnds(leaf.content, '\r\n') : leaf.content;
    const sum =
      this.options.check && !leaf.type.startsWith('message/')
        ? [field('Content-MD5', contentMd5(canonical, isText))]
        : [];
    const body = encodeContent(encoding === 'base64' ? canonical : leaf.content, encoding);
    return {
      fields: this.labelFields({ ...leaf, parameters }, encoding, sum),
      body,
      isEightBit: encoding === '8bit',
      exposed: isRaw ? [body] : [],
    };
  }

  private external(external: External): Written {
    const inner = fieldsText(this.labelFields(external, external.encoding ?? '7bit'));
    const body = joinContent(inner, external.body && `\n${external.body}\n`);
    const fields = [parameterizedField('Content-Type', 'message/external-body', external.access)];
    return { fields, body, isEightBit: false, exposed: [body] };
  }

  private multipart(multipart: Multipart): Written {
    const place = this.nextBoundary++;
    const id = multipart.id ?? this.options.contentId?.() ?? false;
    const parts = multipart.parts.map((part) => this.write(part));
    const exposed = parts.flatMap((part) => part.exposed);
    // A number that is taken gives way to one that no other multipart can have, and that begins none of theirs.
    const usual = `${BOUNDARY}${place}`;
    const isUsual = place < 10 && unusedBoundary(BOUNDARY, exposed, place) === usual;
    const boundary = isUsual ? usual : unusedBoundary(`----- =_part${place}.`, exposed);
    const isBurstable = this.options.rfc934 && multipart.type === 'multipart/digest';
    const pieces = parts.flatMap(({ fields, body }, index) => {
      const shown = isBurstable ? fields.filter(({ value }) => value !== ' message/rfc822\n') : fields;
      return [`${index > 0 || isBurstable ? '\n' : ''}--${boundary}\n${fieldsText(shown)}\n`, body];
    });
    const isEightBit = parts.some((part) => part.isEightBit);
    const parameters = [...multipart.parameters, { name: 'boundary', value: boundary }];
    return {
      fields: this.labelFields({ ...multipart, parameters, id }, isEightBit ? '8bit' : '7bit'),
      body: joinContent(...pieces, `\n--${boundary}--\n`),
      isEightBit,
      exposed,
    };
  }
}
