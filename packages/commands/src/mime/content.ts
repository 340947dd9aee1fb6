import type { NumberedPart } from '@mailhouse/core/mime/numbering';
import type { Part } from '@mailhouse/core/mime/part';
import { partContent } from '@mailhouse/core/mime/part-content';
import { readExternalPart } from '@mailhouse/core/mime/part-tree';
import { isSelected, type PartSelection } from '@mailhouse/core/mime/selection';
import type { Session } from '../framework/session.ts';
import type { ContentCache } from './cache.ts';
import { checkPart } from './check.ts';
import { isExternal, openExternal } from './external.ts';
import type { MimeMessage } from './messages.ts';

export interface ContentAccess {
  session: Session;
  cache: ContentCache;
  check: boolean;
}

/** The part whose type counts: for a message/external-body, the one that it refers to. */
export function describedPart({ source }: MimeMessage, part: Part): Part {
  return isExternal(part) ? readExternalPart(source, part) : part;
}

/** A message/external-body needs -type twice: for itself and for what it refers to. */
export function isChosen(message: MimeMessage, node: NumberedPart, selection: PartSelection): boolean {
  return isSelected(node, selection) && isSelected({ ...node, part: describedPart(message, node.part) }, selection);
}

/** The content as MH shows and stores it. */
export function nativeContent({ source }: MimeMessage, part: Part): Iterable<Uint8Array> {
  return partContent(source, part, { localLineEnds: true });
}

/** Runs `action` on the part with its content at hand: fetched if it is external, and verified under -check. */
export async function withPartContent<T>(
  { session, cache, check }: ContentAccess,
  message: MimeMessage,
  { part, number }: NumberedPart,
  action: (part: Part) => Promise<T>,
): Promise<T> {
  const access = { session, cache, source: message.source };
  const opened = isExternal(part) ? await openExternal(access, part, describedPart(message, part)) : undefined;
  try {
    if (check) await checkPart(session, message, opened ?? part, number);
    return await action(opened ?? part);
  } finally {
    opened?.close();
  }
}
