import { type Part, walkParts } from '../mime/part.ts';

/** Each kind of fault that was worked around in reading the message, once. */
export function messageWarnings(message: Part): string[] {
  if (message.end === 0) return ['the message is empty'];
  const warnings = new Set<string>();
  for (const part of walkParts(message)) for (const warning of part.warnings) warnings.add(warning);
  return [...warnings];
}
