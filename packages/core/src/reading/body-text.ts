import type { ByteSource } from '../message/byte-source.ts';
import { isBodyText } from '../mime/attachments.ts';
import { parameterValue } from '../mime/parameters.ts';
import type { Part } from '../mime/part.ts';
import { partText } from '../mime/part-text.ts';
import { unflow } from './flowed.ts';
import { htmlToText } from './html-text.ts';

const hasParameter = (part: Part, name: string, value: string) =>
  parameterValue(part.parameters, name)?.toLowerCase() === value;

/** RFC 1896, without its styles. */
function stripEnriched(text: string): string {
  return text
    .replace(/<param>[^<]*<\/param>|<<|<\/?[a-z0-9-]{1,60}>/gi, (command) => (command === '<<' ? '<' : ''))
    .replace(/\n+/g, (breaks) => breaks.slice(1) || ' ');
}

/** The decoded text of a part that is not HTML, with its own line-breaking scheme undone. */
export function plainText(part: Part, text: string): string {
  if (part.type === 'text/enriched') return stripEnriched(text);
  return hasParameter(part, 'format', 'flowed') ? unflow(text, hasParameter(part, 'delsp', 'yes')) : text;
}

interface TextOptions {
  /** For each part. */
  maxBytes: number;
  /** HTML needs more, because styles come before the first word. */
  maxHtmlBytes: number;
  links: boolean;
}

/** The body's parts that hold any words, as plain text. Of alternatives, the plainest one that has words is taken. */
export function* bodyTexts(source: ByteSource, part: Part, options: TextOptions): Generator<string> {
  if (isBodyText(part)) {
    const isHtml = part.type === 'text/html';
    const decoded = partText(source, part, isHtml ? options.maxHtmlBytes : options.maxBytes).text;
    const text = isHtml ? htmlToText(decoded, options) : plainText(part, decoded);
    if (/\S/.test(text)) yield text;
    return;
  }
  const isChoice = part.type === 'multipart/alternative';
  const rank = (child: Part) => (isChoice && child.type === 'text/plain' ? 0 : 1);
  for (const child of part.children.toSorted((a, b) => rank(a) - rank(b))) {
    let hasWords = false;
    for (const text of bodyTexts(source, child, options)) {
      hasWords = true;
      yield text;
    }
    if (hasWords && isChoice) return;
  }
}
