import { MailhouseError } from '../errors.ts';
import { checkOutputLimit } from '../format/output.ts';

interface Margins {
  width: number;
  wraps: boolean;
  overflowOffset: number;
  overflowText: string;
  /** How many lines may be printed; negative for any number. */
  lines: number;
}

const PLAIN = /^[ -~]*$/;

/** The text that mhl prints, with the column it has reached. As in nmh, a character is one column. */
export class Page {
  /** The indentation owed before the next text, if that starts a line. */
  indent = 0;
  private text = '';
  private column = 0;
  private margins: Margins = { width: 80, wraps: true, overflowOffset: 0, overflowText: '', lines: -1 };

  begin(name: string, margins: Margins): void {
    const needed = margins.overflowOffset + margins.overflowText.length + 5;
    if (margins.width < needed) {
      throw new MailhouseError(
        'invalid',
        `component: ${name} width(${margins.width}) too small for overflow(${needed})`,
      );
    }
    this.margins = margins;
    this.indent = 0;
  }

  get length(): number {
    return this.text.length;
  }

  /** Hands over what has been printed so far. */
  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }

  put(text: string): void {
    const { indent, margins } = this;
    this.indent = 0;
    if (this.column === 0 && indent > 0) {
      checkOutputLimit(indent);
      this.putCharacters('\t'.repeat(indent >> 3) + ' '.repeat(indent & 7));
    }
    if (margins.lines !== 0 && this.column + text.length < margins.width && PLAIN.test(text)) {
      this.text += text;
      this.column += text.length;
    } else this.putCharacters(text);
  }

  private putCharacters(text: string, mayWrap = this.margins.wraps): void {
    const { margins } = this;
    for (const character of text) {
      if (margins.lines === 0) return;
      if (mayWrap && this.columnAfter(character) >= margins.width) {
        const { overflowOffset, overflowText } = margins;
        checkOutputLimit(overflowOffset);
        const indent = overflowOffset > 0 ? '\t'.repeat(overflowOffset >> 3) + ' '.repeat(overflowOffset & 7) : '';
        this.putCharacters(`\n${indent}${overflowText}${character}`, false);
        continue;
      }
      if (character === '\n' && margins.lines > 0) margins.lines--;
      this.column = this.columnAfter(character);
      this.text += character;
    }
  }

  private columnAfter(character: string): number {
    if (character === '\n' || character === '\r') return 0;
    if (character === '\t') return (this.column | 7) + 1;
    return character < ' ' ? this.column : this.column + 1;
  }
}
