import { limits } from '../limits.ts';
import { type ByteSource, bytesSource, firstBytes } from '../message/byte-source.ts';
import { isAttachment } from '../mime/attachments.ts';
import { walkParts } from '../mime/part.ts';
import { encodedSize } from '../mime/part-content.ts';
import { readPartTree, UNCLOSED_WARNING } from '../mime/part-tree.ts';
import { bodyTexts, TextBudget } from './body-text.ts';
import { limitWarning, messageWarnings } from './warnings.ts';

const SNIPPET_LENGTH = 200;
/** No more of a message than this is read for a preview, whatever its size. */
const WINDOW_BYTES = 1024 * 1024;
const TEXT_OPTIONS = { mostPlainBytes: 4096, mostHtmlBytes: 65_536, links: false };

/** Controls, direction overrides, and the invisible padding that newsletters put after their first line. */
const BLANK = /[\s\p{Cc}\p{Bidi_Control}][\s\p{Cc}\p{Default_Ignorable_Code_Point}\u2800]*/gu;
/** Of most texts, this much fills the snippet. */
const AMPLE = 2 * SNIPPET_LENGTH;
const QUOTE = /^(?:.*:[ \t]*\n+)?>.*$/gm;

interface Preview {
  /** The start of the decoded text, on one line. */
  snippet: string;
  hasAttachment: boolean;
  warning?: string;
}

function oneLine(text: string): string {
  const start = text.slice(0, AMPLE).replace(BLANK, ' ').trim();
  return start.length > SNIPPET_LENGTH + 2 ? start : text.replace(BLANK, ' ').trim();
}

/** Quoted lines, and the line that introduces them, are left out unless there is nothing else. */
function snippetOf(text: string): string {
  const start = text.trimStart().slice(0, TEXT_OPTIONS.mostPlainBytes);
  const ownWords = start.includes('>') ? start.replace(QUOTE, '') : start;
  const line = oneLine(ownWords) || oneLine(start);
  return line.slice(0, SNIPPET_LENGTH).replace(/[\ud800-\udbff]$/u, '');
}

/** What a row of the message list shows of the body. Never throws on content. */
export function previewMessage(source: ByteSource): Preview {
  const isCut = source.size > WINDOW_BYTES;
  const window = bytesSource(source.read(0, Math.min(source.size, WINDOW_BYTES)));
  const message = readPartTree(window);
  const [text = ''] = bodyTexts(message, { budget: new TextBudget(WINDOW_BYTES), ...TEXT_OPTIONS });
  const preview: Preview = {
    snippet: snippetOf(text),
    // What follows a very large first part of a multipart/mixed is taken to be an attachment.
    hasAttachment: [...walkParts(message)].some(isAttachment) || (isCut && message.type === 'multipart/mixed'),
  };
  const warning = messageWarnings(message).find((fault) => !(isCut && fault === UNCLOSED_WARNING));
  if (warning) preview.warning = warning;
  return preview;
}

/**
 * The limit that a large message is past, which its preview may be too short to show. One that starts with
 * attachments, as nearly all large mail does, is read no further: a folder of photographs would be slow to list.
 */
export function limitBeyondPreview(source: ByteSource): string | undefined {
  if (source.size <= limits.allHeaderBytes) return undefined;
  const start = [...walkParts(readPartTree(firstBytes(source, WINDOW_BYTES)))];
  const attachedBytes = start.reduce((sum, part) => sum + (part.encoding === 'base64' ? encodedSize(part) : 0), 0);
  if (attachedBytes > WINDOW_BYTES / 2) return undefined;
  return limitWarning(readPartTree(firstBytes(source, 2 * limits.allHeaderBytes)));
}
