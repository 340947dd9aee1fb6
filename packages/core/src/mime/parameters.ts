import { concatBytes, encodeLossless, toReadable } from '../text/lossless.ts';
import { decodeCharset } from './charset.ts';

export interface Parameter {
  /** In lower case, without the marks of RFC 2231. */
  name: string;
  value: string;
}

/** The body of a Content-Type or Content-Disposition field. */
interface ParameterizedValue {
  /** What stands before the parameters, as written. */
  value: string;
  parameters: Parameter[];
  comments: string[];
}

const LEADING_VALUE = /[^\s;(=]*/y;
const TYPE_AND_SUBTYPE = /[^\s;(/=]+\s*\/\s*[^\s;(=]*/y;
const NAME = /[^\s;=("]+/y;
const TOKEN = /[^\s;(]*/y;
const NEXT_PARAMETER = /[\w*-]+=/y;
const UP_TO_SEMICOLON = /[^;]*/y;
const SPACE = /\s*/y;
const SECTION = /^([^*]+)\*(?:(\d+)(\*)?)?$/;

class Scanner {
  at = 0;
  readonly comments: string[] = [];
  /** Brackets before this point proved to be no comment. Trying each again would take quadratic time. */
  private noCommentsBefore = 0;

  constructor(readonly text: string) {}

  get next(): string | undefined {
    return this.text[this.at];
  }

  take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.at += found.length;
    return found;
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** A quoted string or a comment, without its outer marks. One that is never closed takes the rest. */
  enclosed(close: '"' | ')'): string {
    let content = '';
    let depth = 1;
    for (this.at++; this.at < this.text.length; ) {
      let character = this.text.charAt(this.at++);
      if (character === '\\') character = this.text.charAt(this.at++);
      else if (character === close && --depth === 0) break;
      else if (character === '(' && close === ')') depth++;
      content += character;
    }
    return content;
  }

  skipComments(): void {
    for (this.take(SPACE); this.next === '('; this.take(SPACE)) this.comments.push(this.enclosed(')'));
  }

  /** Senders leave file names unquoted, spaces and brackets and all; those run to the next semicolon. */
  unquoted(name: string): string {
    const start = this.at;
    const commentCount = this.comments.length;
    const token = this.take(TOKEN);
    if (start >= this.noCommentsBefore) this.skipComments();
    const isFileName = /^(?:file)?name\b/.test(name);
    if (this.next === undefined || this.next === ';' || (!isFileName && this.sees(NEXT_PARAMETER))) return token;
    this.noCommentsBefore = Math.max(this.noCommentsBefore, this.at);
    this.at = start;
    this.comments.length = commentCount;
    return this.take(UP_TO_SEMICOLON).trim();
  }
}

/** Reads an unfolded field body, as well as its faults allow. */
export function parseParameterized(text: string): ParameterizedValue {
  const scanner = new Scanner(text);
  scanner.skipComments();
  const value = (scanner.take(TYPE_AND_SUBTYPE) || scanner.take(LEADING_VALUE)).replace(/\s/g, '');
  const written: Parameter[] = [];
  for (scanner.skipComments(); scanner.next !== undefined; scanner.skipComments()) {
    const name = scanner.take(NAME).toLowerCase();
    if (name === '') {
      if (scanner.next === ';') scanner.at++;
      else scanner.take(UP_TO_SEMICOLON);
      continue;
    }
    scanner.skipComments();
    if (!scanner.take(/=\s*/y)) continue;
    written.push({ name, value: scanner.sees(/"/y) ? scanner.enclosed('"') : scanner.unquoted(name) });
  }
  return { value, parameters: joinSections(written), comments: scanner.comments };
}

interface Section {
  index: number;
  isEncoded: boolean;
  value: string;
}

/** RFC 2231. Values that came in numbered sections go last, which is where mhlist shows them. */
function joinSections(written: Parameter[]): Parameter[] {
  const parameters: Parameter[] = [];
  const continued = new Map<string, Section[]>();
  for (const { name, value } of written) {
    const [, base, index, star] = SECTION.exec(name) ?? [];
    if (base === undefined) {
      parameters.push({ name, value });
    } else if (index === undefined) {
      parameters.push({ name: base, value: decodeSections([{ index: 0, isEncoded: true, value }]) });
    } else {
      const sections = continued.get(base) ?? [];
      sections.push({ index: Number(index), isEncoded: star !== undefined, value });
      continued.set(base, sections);
    }
  }
  for (const [name, sections] of [...continued].reverse()) {
    parameters.push({ name, value: decodeSections(sections.sort((a, b) => a.index - b.index)) });
  }
  return parameters;
}

function percentDecode(text: string): Uint8Array {
  return encodeLossless(
    text.replace(/%([0-9a-f]{2})/gi, (_escape, hex: string) => {
      const byte = Number.parseInt(hex, 16);
      return String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte);
    }),
  );
}

function decodeSections(sections: Section[]): string {
  if (!sections.some((section) => section.isEncoded)) return sections.map((section) => section.value).join('');
  let charset = '';
  const chunks = sections.map(({ isEncoded, value }, position) => {
    if (!isEncoded) return encodeLossless(value);
    const prefix = position === 0 ? /^([^']*)'[^']*'/.exec(value) : null;
    charset ||= prefix?.[1] ?? '';
    return percentDecode(value.slice(prefix?.[0].length));
  });
  return decodeCharset(concatBytes(chunks), charset);
}

/** The first value of that name. */
export function parameterValue(parameters: readonly Parameter[], name: string): string | undefined {
  const value = parameters.find((parameter) => parameter.name === name)?.value;
  return value === undefined ? undefined : toReadable(value);
}
