import { matchesType, type NumberedPart } from './numbering.ts';
import { isMultipart } from './part.ts';

/** The -part and -type switches. An empty list leaves everything in. */
export interface PartSelection {
  parts: readonly string[];
  types: readonly string[];
}

/** A multipart is always selected, so that what is in it can be; -part does not apply to a message of one part. */
export function isSelected({ part, number }: NumberedPart, { parts, types }: PartSelection): boolean {
  if (isMultipart(part)) return true;
  const hasNumber =
    number === '' || parts.length === 0 || parts.some((wanted) => `${number}.`.startsWith(`${wanted}.`));
  return hasNumber && (types.length === 0 || types.some((pattern) => matchesType(part, pattern)));
}
