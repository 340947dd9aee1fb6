import { isAsciiSpace } from '../text/control-characters.ts';

type Special = ',' | ';' | ':' | '<' | '>' | '.' | '@';
type TokenKind = 'atom' | 'quoted' | 'literal' | 'end' | 'stray' | Special;

const SPECIALS = ',;:<>.@';
const ATOM = /[^\t-\r ,;:<>.@()[\]\\"]+/y;

/** The lexical tokens of RFC 822 section 3.3. Comments are not tokens: they collect in `note`. */
export class AddressTokens {
  at = 0;
  kind: TokenKind = 'end';
  text = '';
  note = '';
  private previous: TokenKind = 'end';
  private lastBracket: number | undefined;

  constructor(readonly source: string) {}

  next(): TokenKind {
    this.previous = this.kind;
    this.kind = this.read();
    return this.kind;
  }

  /** Skips white space and comments. False if a comment is never closed, which leaves `at` on its bracket. */
  skipComments(): boolean {
    for (;;) {
      while (isAsciiSpace(this.source.charCodeAt(this.at))) this.at++;
      if (this.source[this.at] !== '(') return true;
      const end = this.commentEnd();
      if (end < 0) return false;
      const comment = this.source.slice(this.at, end);
      this.note = this.note ? `${this.note} ${comment}` : comment;
      this.at = end;
    }
  }

  private read(): TokenKind {
    if (!this.skipComments()) return this.take(this.source.length, 'stray');
    const first = this.source[this.at];
    if (first === undefined) return this.take(this.at, 'end');
    if (SPECIALS.includes(first)) return this.take(this.at + 1, first as Special);
    if (first === '"') return this.takeUpTo('"', 'quoted');
    if (first === '[') return this.takeUpTo(']', 'literal');
    ATOM.lastIndex = this.at;
    if (!ATOM.test(this.source)) return this.take(this.at + 1, 'stray');
    this.take(ATOM.lastIndex, 'atom');
    return this.text.length === 2 && this.isSpelledAtSign() ? '@' : 'atom';
  }

  /** RFC 733 wrote "user at host". In a name such as "Kim at Work <…>", or in "example.at", it is a word. */
  private isSpelledAtSign(): boolean {
    const { source, at } = this;
    const isSpaced = isAsciiSpace(source.charCodeAt(at - 3)) && isAsciiSpace(source.charCodeAt(at));
    const followsWord = this.previous === 'atom' || this.previous === 'quoted';
    if (!isSpaced || !followsWord || this.text.toLowerCase() !== 'at') return false;
    this.lastBracket ??= source.lastIndexOf('<');
    return this.lastBracket < at;
  }

  private take(end: number, kind: TokenKind): TokenKind {
    this.text = this.source.slice(this.at, end);
    this.at = end;
    return kind;
  }

  private takeUpTo(closer: string, kind: TokenKind): TokenKind {
    for (let at = this.at + 1; at < this.source.length; at++) {
      if (this.source[at] === '\\') at++;
      else if (this.source[at] === closer) return this.take(at + 1, kind);
    }
    return this.take(this.source.length, 'stray');
  }

  private commentEnd(): number {
    let depth = 0;
    for (let at = this.at; at < this.source.length; at++) {
      const character = this.source[at];
      if (character === '\\') at++;
      else if (character === '(') depth++;
      else if (character === ')' && --depth === 0) return at + 1;
    }
    return -1;
  }
}
