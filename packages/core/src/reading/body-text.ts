import { isBodyText } from '../mime/attachments.ts';
import { parameterValue } from '../mime/parameters.ts';
import type { Part } from '../mime/part.ts';
import { encodedSize } from '../mime/part-content.ts';
import { partText } from '../mime/part-text.ts';
import { unflow } from './flowed.ts';
import { htmlToText } from './html-text.ts';

/** A line, a tag or an entity takes about as long to lay out as this many bytes take to decode. */
const BYTES_PER_PIECE = 32;
/** Opening a part does, too. */
const PART_BYTES = 64;

/** How much text may still be taken from a message, whichever parts it comes from. */
export class TextBudget {
  /** Whether any text has been left out. */
  isCut = false;
  /** Lines, tags and entities that may still be laid out. */
  pieces: number;

  constructor(private bytes: number) {
    this.pieces = Math.floor(bytes / BYTES_PER_PIECE);
  }

  /** The decoded text of a part, as far as the budget and `mostBytes` go. */
  read(part: Part, mostBytes = Infinity): string {
    const size = encodedSize(part);
    if (this.bytes <= 0) {
      this.isCut ||= size > 0;
      return '';
    }
    const wanted = Math.min(this.bytes, mostBytes);
    const { text, isCut } = partText(part.reading.source, part, wanted);
    this.bytes -= Math.max(isCut ? wanted : size, PART_BYTES);
    this.isCut ||= isCut;
    return text;
  }

  /** As many lines of the text as may still be laid out. */
  takeLines(text: string): string {
    let end = 0;
    for (; this.pieces > 0; this.pieces--) {
      end = text.indexOf('\n', end) + 1;
      if (end === 0) return text;
    }
    return text.slice(0, end);
  }
}

const hasParameter = (part: Part, name: string, value: string) =>
  parameterValue(part.parameters, name)?.toLowerCase() === value;

/** RFC 1896, without its styles. */
function stripEnriched(text: string): string {
  return text
    .replace(/<param>[^<]*<\/param>|(<)<|<\/?[a-z0-9-]{1,60}>/gi, '$1')
    .replace(/\n+/g, (breaks) => breaks.slice(1) || ' ');
}

/** The decoded text of a part that is not HTML, with its own line-breaking scheme undone as far as the budget goes. */
export function plainText(part: Part, text: string, budget: TextBudget): string {
  const isEnriched = part.type === 'text/enriched';
  if (!isEnriched && !hasParameter(part, 'format', 'flowed')) return text;
  const start = budget.takeLines(text);
  const rest = text.slice(start.length);
  return (isEnriched ? stripEnriched(start) : unflow(start, hasParameter(part, 'delsp', 'yes'))) + rest;
}

interface TextOptions {
  budget: TextBudget;
  /** Of each part that is not HTML, in which styles come before the first word. */
  mostPlainBytes?: number;
  mostHtmlBytes?: number;
  links: boolean;
}

/** The body's parts that hold any words, as plain text. Of alternatives, the plainest one that has words is taken. */
export function* bodyTexts(part: Part, options: TextOptions): Generator<string> {
  if (isBodyText(part)) {
    const isHtml = part.type === 'text/html';
    const decoded = options.budget.read(part, isHtml ? options.mostHtmlBytes : options.mostPlainBytes);
    if (decoded === '') return;
    const text = isHtml ? htmlToText(decoded, options) : plainText(part, decoded, options.budget);
    if (/\S/.test(text)) yield text;
    return;
  }
  const isChoice = part.type === 'multipart/alternative';
  const rank = (child: Part) => (isChoice && child.type === 'text/plain' ? 0 : 1);
  for (const child of part.children.toSorted((a, b) => rank(a) - rank(b))) {
    let hasWords = false;
    for (const text of bodyTexts(child, options)) {
      hasWords = true;
      yield text;
    }
    if (hasWords && isChoice) return;
  }
}
