import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { type Header, readHeader } from '../message/header.ts';
import { parameterValue } from '../mime/parameters.ts';
import { type Part, readContentFields } from '../mime/part.ts';
import { partContent } from '../mime/part-content.ts';
import { readPartTree } from '../mime/part-tree.ts';
import { formatRanges } from '../sequences/ranges.ts';
import { type Content, joinContent, sourceContent } from './content.ts';
import { type Field, fieldsText, plainField, readDraftHeader } from './draft-header.ts';

/** The parameters of a message/partial (RFC 2046 section 5.2.2). Only the last piece must state the total. */
export interface Piece {
  id: string;
  number: number;
  total: number | undefined;
}

/** The fields that travel inside the first piece. */
const ENCLOSED = /^(?:content-.*|subject|message-id|encrypted|mime-version)$/i;
/** About 47K as `mhlist` counts. */
const PIECE_BYTES = 48_000;
const LF = 0x0a;

/** Undefined unless the header is that of a message/partial with a usable id and number. */
export function pieceOf(header: Header): Piece | undefined {
  const { type, parameters } = readContentFields(header, 'text/plain');
  const [id, number, total] = ['id', 'number', 'total'].map((name) => parameterValue(parameters, name));
  const count = (text = '') => (/^0*[1-9]\d{0,5}$/.test(text) ? Number(text) : undefined);
  const place = count(number);
  return type === 'message/partial' && id && place ? { id, number: place, total: count(total) } : undefined;
}

/** The pieces of one message in order, without repeats. Throws, naming what is missing, unless all are there. */
export function orderPieces<T extends Piece>(pieces: readonly T[]): T[] {
  const byNumber = new Map(pieces.map((piece) => [piece.number, piece]));
  const totals = new Set(pieces.flatMap(({ total }) => total ?? []));
  const [total] = totals;
  const highest = pieces.reduce((most, { number }) => Math.max(most, number), 0);
  if (totals.size > 1 || highest > (total ?? highest)) {
    throw new MailhouseError('invalid', 'the pieces disagree about how many there are');
  }
  const numbers = Array.from({ length: total ?? highest }, (_, index) => index + 1);
  const missing = numbers.filter((number) => !byNumber.has(number));
  if (total !== undefined && missing.length === 0) return numbers.flatMap((number) => byNumber.get(number) ?? []);
  const named = missing.length > 0 ? `part${missing.length > 1 ? 's' : ''} ${formatRanges(missing)}` : '';
  const what = total === undefined ? `${named && `${named} and `}the last part` : `${named} of ${total}`;
  throw new MailhouseError('missing', `missing ${what}`);
}

/** The whole message. `pieces` are in order, and each is read to its end before the next is asked for. */
export function* joinPieces(pieces: Iterable<ByteSource>): Generator<Uint8Array> {
  let isFirst = true;
  for (const source of pieces) {
    const part = readPartTree(source);
    yield* isFirst ? firstPiece(source, part) : partContent(source, part);
    isFirst = false;
  }
}

function firstPiece(source: ByteSource, { header }: Part): Content {
  const inner = readHeader(source, header.bodyStart);
  const enclosed = inner.fields.filter(({ name }) => ENCLOSED.test(name));
  // Senders that follow RFC 1521 leave the subject outside.
  const hasSubject = enclosed.some(({ name }) => /^subject$/i.test(name));
  const outer = header.fields.filter(({ name }) => !ENCLOSED.test(name) || (!hasSubject && /^subject$/i.test(name)));
  return joinContent(
    `${fieldsText([...outer, ...enclosed].map(plainField))}\n`,
    sourceContent(source, inner.bodyStart),
  );
}

/** Drafts for the pieces of a draft, cut at line ends; none if it is small enough to go whole. `id` is unique. */
export function splitDraft(draft: ByteSource, id: string, pieceBytes = PIECE_BYTES): Content[] {
  const { fields, bodyStart } = readDraftHeader(draft);
  const cuts = [bodyStart];
  for (let at = bodyStart; at < draft.size; cuts.push(at)) at = endOfPiece(draft, at, pieceBytes);
  const total = cuts.length - 1;
  if (total < 2) return [];
  const enclosed = fields.filter(({ name }) => ENCLOSED.test(name));
  if (!enclosed.some(({ name }) => /^message-id$/i.test(name)))
    enclosed.push({ name: 'Message-ID', value: ` <${id}>\n` });
  const outer = fields.filter(({ name }) => !ENCLOSED.test(name) || /^subject$/i.test(name));
  return cuts.slice(1).map((end, index) => {
    const label: Field[] = [
      { name: 'MIME-Version', value: ' 1.0\n' },
      { name: 'Content-Type', value: ` message/partial; id="${id}";\n\tnumber=${index + 1}; total=${total}\n` },
      { name: 'Content-Description', value: ` part ${index + 1} of ${total}\n` },
    ];
    const inner = index === 0 ? `${fieldsText(enclosed)}\n` : '';
    return joinContent(`${fieldsText([...outer, ...label])}\n${inner}`, sourceContent(draft, cuts[index], end));
  });
}

/** A line that is longer than a piece stays whole, as transport would end it where it was cut. */
function endOfPiece(draft: ByteSource, start: number, pieceBytes: number): number {
  for (let at = start; at + pieceBytes < draft.size; at += pieceBytes) {
    const lineEnd = draft.read(at, at + pieceBytes).lastIndexOf(LF);
    if (lineEnd >= 0) return at + lineEnd + 1;
  }
  return draft.size;
}
