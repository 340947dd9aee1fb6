import { sha256 } from '@noble/hashes/sha2.js';
import { limits } from '../limits.ts';
import { type Header, unfold } from '../message/header.ts';
import { decodeLossless, encodeLossless } from '../text/lossless.ts';

/** A message's place among others. Message-IDs are hashed, to keep rows small. */
export interface Kinship {
  ownId?: number;
  /** What it answers, directly or not, oldest first. */
  ancestorIds?: number[];
}

/** With the first, these bridge any likely run of messages that the mailbox lacks. */
const NEAREST_ANCESTORS = 7;

/** 52 bits, which a JavaScript number and an SQLite integer both hold. */
function hashOf(id: string): number {
  const digest = new DataView(sha256(encodeLossless(id)).buffer);
  return (digest.getUint32(0) >>> 12) * 2 ** 32 + digest.getUint32(4);
}

/** Of a very long field, its start and its end, which hold the first ancestor and the nearest. */
function endsOf(header: Header, field: string): string {
  const index = header.find(field);
  if (index < 0) return '';
  const [start, end] = [header.valueStart(index), header.valueEnd(index)];
  if (end - start <= 2 * limits.fieldBytes) return unfold(header.value(index));
  // The empty brackets keep two halves of ids from reading as one.
  return unfold(
    `${header.value(index, limits.fieldBytes)}<<>${decodeLossless(header.bytes, end - limits.fieldBytes, end)}`,
  );
}

/** Some programs fold a line within an id, and some leave the brackets out. */
function idsIn(header: Header, field: string): string[] {
  const value = endsOf(header, field);
  const ids = value.match(/<[^<>]*>/g) ?? (/^[^\s@]+@\S+$/.test(value) ? [value] : []);
  return ids.map((id) => id.replace(/[\s<>]/g, '')).filter((id) => id !== '');
}

/** Old programs add prose, as in "Message from Kim <kim@example.org> of Monday <id>". An address is no id. */
function answeredId(header: Header): string[] {
  const value = endsOf(header, 'in-reply-to');
  const ids = idsIn(header, 'in-reply-to');
  if (value.startsWith('<')) return ids.slice(0, 1);
  const isLastAnAddress = /^[^<]*<[^<>]*>\s*(?:of|on|dated)\b[^<]*$/i.test(value);
  return isLastAnAddress ? [] : ids.slice(-1);
}

export function readKinship(header: Header): Kinship {
  const [own] = idsIn(header, 'message-id');
  const named = new Set([...idsIn(header, 'references'), ...answeredId(header)]);
  const [first, ...later] = [...named].filter((id) => id !== own);
  const kinship: Kinship = {};
  if (own) kinship.ownId = hashOf(own);
  if (first) kinship.ancestorIds = [first, ...later.slice(-NEAREST_ANCESTORS)].map(hashOf);
  return kinship;
}

/** Messages that share one of these are of one conversation. */
export function idsOf({ ownId, ancestorIds = [] }: Kinship): number[] {
  return ownId === undefined ? ancestorIds : [ownId, ...ancestorIds];
}
