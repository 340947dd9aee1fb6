import { limits } from '../limits.ts';
import type { DecodingBudget } from '../message/decoding-budget.ts';
import type { Header } from '../message/header.ts';
import { decodeLossless } from '../text/lossless.ts';

const code = (character: string) => character.charCodeAt(0);
const [SPACE, QUOTE, BACKSLASH, COMMA, SEMICOLON, COLON, AT] = [0x20, 0x22, 0x5c, 0x2c, 0x3b, 0x3a, 0x40];
const [OPEN_ANGLE, CLOSE_ANGLE, OPEN_ROUND, CLOSE_ROUND] = [code('<'), code('>'), code('('), code(')')];
const [OPEN_SQUARE, CLOSE_SQUARE] = [code('['), code(']')];

/** Where the quoted string, comment or domain literal that opens at `start` closes. One that never does takes the rest. */
function closing(bytes: Uint8Array, start: number, end: number, close: number): number {
  let depth = 1;
  for (let at = start + 1; at < end; at++) {
    const byte = bytes[at];
    if (byte === BACKSLASH) at++;
    else if (byte === close && --depth === 0) return at;
    else if (byte === OPEN_ROUND && close === CLOSE_ROUND) depth++;
  }
  return end;
}

/** Where the next entry of an address list ends, its separator included; -1 if there is no further one. */
function entryEnd(bytes: Uint8Array, start: number, end: number): number {
  let hasText = false;
  let isInRoute = false;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte <= SPACE) continue;
    if ((byte === COMMA && !isInRoute) || byte === SEMICOLON) {
      if (hasText) return at + 1;
    } else if (byte === OPEN_ROUND) at = closing(bytes, at, end, CLOSE_ROUND);
    else {
      // The name of a group is no entry.
      hasText = byte !== COLON || isInRoute;
      if (byte === QUOTE) at = closing(bytes, at, end, QUOTE);
      else if (byte === OPEN_SQUARE) at = closing(bytes, at, end, CLOSE_SQUARE);
      else if (byte === OPEN_ANGLE || byte === CLOSE_ANGLE) isInRoute = byte === OPEN_ANGLE && bytes[at + 1] === AT;
    }
  }
  return hasText ? end : -1;
}

/**
 * Cuts the address fields called `name` after `most` entries, or where the budget ends, and counts the rest without
 * parsing it. `lists` are raw values, one for each field that has anything to give.
 */
export function firstEntries(header: Header, name: string, most: number, budget: DecodingBudget) {
  const { bytes } = header;
  const lists: string[] = [];
  let taken = 0;
  let more = 0;
  // Half an address could pass for another, so each is taken whole or not at all.
  const fits = (from: number, to: number) =>
    more === 0 && taken < most && to - from <= limits.fieldBytes && budget.take(bytes, from, to) === to;
  for (let index = header.find(name); index >= 0; index = header.find(name, index + 1)) {
    const start = header.valueStart(index);
    const end = header.valueEnd(index);
    let cut = start;
    for (let at = entryEnd(bytes, start, end); at >= 0; at = entryEnd(bytes, at, end)) {
      if (fits(cut, at)) {
        cut = at;
        taken++;
      } else more++;
    }
    // What is left holds no address, but may be a mistake that is worth showing.
    if (lists.length < most && fits(cut, end)) cut = end;
    if (cut > start) lists.push(decodeLossless(bytes, start, cut));
  }
  return { lists, more };
}
