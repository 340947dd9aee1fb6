import { isMarkedAttachment, isMultipart, isText, type Part, partContentId, partFilename } from './part.ts';

const REPORT = /^message\/(?:global-)?(?:delivery-status|disposition-notification|feedback-report|headers)$/;

/** Whether the part is meant to be read in place, as text or HTML. */
export function isBodyText(part: Part): boolean {
  if (isMarkedAttachment(part)) return false;
  if (part.type === 'text/plain' || part.type === 'text/html' || REPORT.test(part.type)) return true;
  // A multipart in which no part was found, and a type without a subtype, are most often plain text.
  if (isMultipart(part)) return part.children.length === 0;
  if (part.type.endsWith('/')) return !/^(?:application|audio|image|video)/.test(part.type);
  return isText(part) && !/^text\/(?:x-)?(?:v?calendar|vcard)$/.test(part.type) && partFilename(part) === undefined;
}

/** Whether a reader would call it an attachment: not the text, a picture within the HTML, or a signature. */
export function isAttachment(part: Part): boolean {
  const { parent } = part;
  if (isMultipart(part)) return false;
  if (parent?.type === 'multipart/signed' && part === parent.children[1]) return false;
  if (parent?.type === 'multipart/related' && part.type.startsWith('image/') && partContentId(part)) return false;
  if (!isBodyText(part)) return true;
  return parent !== undefined && part !== parent.children[0] && partFilename(part) !== undefined;
}
