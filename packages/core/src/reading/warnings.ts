import { isMessage, type Part, walkParts } from '../mime/part.ts';
import { isEncoded } from '../mime/part-content.ts';
import { attachedMessageSteps } from '../mime/part-tree.ts';
import { finish } from '../steps.ts';

/** Each kind of fault that was worked around in reading the message, once. */
export function messageWarnings(message: Part): string[] {
  if (message.end === 0) return ['the message is empty'];
  const warnings = new Set<string>();
  for (const part of walkParts(message)) for (const warning of part.warnings) warnings.add(warning);
  return [...warnings];
}

/** The first limit that a message is past, with the attached messages that need no decoding. */
export function limitWarning(message: Part): string | undefined {
  for (const part of walkParts(message)) {
    const attached = isMessage(part) && !isEncoded(part) ? finish(attachedMessageSteps(part)) : undefined;
    const warning = part.limit ?? (typeof attached === 'object' ? limitWarning(attached) : attached);
    if (warning) return warning;
  }
  return undefined;
}
