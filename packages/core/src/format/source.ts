import { MailhouseError, SourceError, type SourcePosition } from '../errors.ts';
import { limits, theLimit } from '../limits.ts';
import { encodeLossless } from '../text/lossless.ts';

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', '\n': '' };

/** The text of a form as its author meant it, whichever system saved it. */
export function cleanFormText(text: string, file: string): string {
  if (encodeLossless(text).length > limits.formatSourceBytes) {
    throw new MailhouseError('limit', `${file} is over ${theLimit('formatSourceBytes')}`);
  }
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}

/** A cursor over a format whose backslash escapes are undone, which still knows where each character was written. */
export class FormatSource {
  text = '';
  at = 0;
  private readonly origins: number[] = [];

  /** `start` is where `written` begins, if it is a part of a larger file. */
  constructor(
    private readonly written: string,
    private readonly start: SourcePosition,
  ) {
    for (let at = 0; at < written.length; at++) {
      const origin = at;
      const isEscape = written[at] === '\\' && at + 1 < written.length;
      const character = written.charAt(isEscape ? ++at : at);
      const meaning = (isEscape ? ESCAPES[character] : undefined) ?? character;
      if (meaning) this.origins.push(origin);
      this.text += meaning;
    }
  }

  /** Moves past `expected` if it comes next. */
  accept(expected: string): boolean {
    const isNext = this.text.startsWith(expected, this.at);
    if (isNext) this.at += expected.length;
    return isNext;
  }

  /** Moves past the match of a sticky pattern and returns it; '' if there is none. */
  take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const [match = ''] = pattern.exec(this.text) ?? [];
    this.at += match.length;
    return match;
  }

  peek(length = 1): string {
    return this.text.slice(this.at, this.at + length);
  }

  fail(reason: string, at = this.at): never {
    const lines = this.written.slice(0, this.origins[at]).split('\n');
    const firstColumn = lines.length === 1 ? (this.start.column ?? 1) : 1;
    const column = firstColumn + [...(lines.at(-1) ?? '')].length;
    throw new SourceError({ file: this.start.file, line: this.start.line + lines.length - 1, column }, reason);
  }
}
