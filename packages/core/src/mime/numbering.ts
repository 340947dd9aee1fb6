import type { Part } from './part.ts';

/** A part under the number that mhlist, mhshow and mhstore know it by. */
export interface NumberedPart {
  part: Part;
  /** Empty for the message itself. */
  number: string;
  /** The best alternative comes first. */
  children: NumberedPart[];
}

/** `pattern` is a type or a type/subtype, in any letter case. */
export function matchesType(part: Part, pattern: string): boolean {
  const wanted = pattern.toLowerCase();
  return part.type === wanted || part.type.startsWith(`${wanted}/`);
}

/** Alternatives are written worst first (RFC 2046 section 5.1.4) and numbered best first. The last preference wins. */
export function numberParts(part: Part, prefer: readonly string[] = [], number = ''): NumberedPart {
  let children = part.children;
  if (part.type === 'multipart/alternative') {
    const rank = (child: Part) => prefer.findLastIndex((pattern) => matchesType(child, pattern));
    children = children.toReversed().sort((a, b) => rank(b) - rank(a));
  }
  const prefix = number === '' ? '' : `${number}.`;
  return { part, number, children: children.map((child, i) => numberParts(child, prefer, `${prefix}${i + 1}`)) };
}
