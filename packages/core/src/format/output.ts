import { MailhouseError } from '../errors.ts';
import { limits, theLimit } from '../limits.ts';
import { isBlank } from '../text/control-characters.ts';
import type { DisplayCharset } from '../text/display-charset.ts';
import { encodeLossless } from '../text/lossless.ts';
import { columnsOf } from '../text/width.ts';

/** nmh's INT_MAX, which `%(width)` and `%(charleft)` print when there is no limit. */
export const UNLIMITED = 2 ** 31 - 1;

const NOT_ASCII = /[^\0-\x7f]+/g;
/** The start of a UTF-8 sequence that the end of the text cuts short. */
const CUT_SEQUENCE = /(?:[\udcc2-\udcdf]|[\udce0-\udcf4][\udc80-\udcbf]?)$/u;

/** What one run of a format has printed, and how many columns it may still fill. */
export class FormatOutput {
  text = '';

  constructor(
    public room: number,
    private readonly charset: DisplayCharset,
  ) {}

  /** Takes no room: for terminal escape sequences. */
  putUncounted(text: string): void {
    this.text += text;
    checkOutputLimit(this.text.length);
  }

  /** As it is, cut where the room ends. */
  putLiteral(text: string): void {
    let end = 0;
    while (end < text.length && this.room > 0) {
      const code = text.codePointAt(end) ?? 0;
      this.room -= code < 0x80 ? 1 : Math.abs(columnsOf(code));
      if (this.room >= 0) end += code > 0xffff ? 2 : 1;
    }
    this.putUncounted(end === text.length ? text : text.slice(0, end));
  }

  /** Each run of white space and control characters becomes one space, and a leading one goes. */
  putCompressed(text: string): void {
    if (this.compress(text, this.room, '?')) this.putLiteral(' ');
  }

  /** Compressed, and cut or filled to `width` columns. A negative width fills on the left. */
  putField(text: string, width: number, fill: string): void {
    const size = Math.min(Math.abs(width), this.room);
    checkOutputLimit(size);
    const { text: before, room } = this;
    this.text = '';
    this.compress(
      this.charset.isUtf8 && text.charCodeAt(text.length - 1) > 0xdc7f ? text.replace(CUT_SEQUENCE, '') : text,
      size,
      '',
    );
    const padding = fill.repeat(size - (room - this.room));
    const field = width < 0 ? padding + this.text : this.text + padding;
    this.text = before;
    this.room = room - size;
    this.putUncounted(field);
  }

  /** A number that does not fit is left out: part of one would mislead. */
  putNumber(value: number): void {
    const digits = String(value);
    if (digits.length <= this.room) this.putLiteral(digits);
  }

  /** Overflow shows as `?` in the first place. A negative width fills on the right. */
  putNumberField(value: number, width: number, fill: string): void {
    const size = Math.abs(width);
    const sign = value < 0 ? '-' : '';
    const places = size - sign.length;
    if (size > this.room || places <= 0) return;
    checkOutputLimit(size);
    let digits = String(Math.abs(value));
    if (digits.length > places) digits = `?${digits.slice(digits.length - places + 1)}`;
    if (width < 0) this.putLiteral((sign + digits).padEnd(size));
    else this.putLiteral(fill === '0' ? sign + digits.padStart(places, '0') : (sign + digits).padStart(size));
  }

  /** Prints up to `width` columns. True if it stopped at a wide character that one column could not hold. */
  private compress(source: string, width: number, unprintable: string): boolean {
    const text = this.charset.isUtf8 ? source : source.replace(NOT_ASCII, (run) => this.asSingleBytes(run));
    let printed = '';
    let left = width;
    let runStart = 0;
    let at = 0;
    let afterBlank = true;
    let isCut = false;
    while (at < text.length && left > 0) {
      const code = text.codePointAt(at) ?? 0;
      if ((code > 0x20 && code < 0x7f) || (code === 0x20 && !afterBlank)) {
        afterBlank = code === 0x20;
        left--;
        at++;
        continue;
      }
      const isByte = code >= 0xdc80 && code <= 0xdcff;
      const columns = isByte && !this.charset.isUtf8 ? 1 : columnsOf(code);
      const next = at + (code > 0xffff ? 2 : 1);
      const blank = isBlank(code);
      if (blank || columns < 0) {
        const standIn = blank ? (afterBlank ? '' : ' ') : isByte ? '?' : unprintable;
        printed += text.slice(runStart, at) + standIn;
        left -= standIn.length;
        runStart = next;
      } else if (columns > left) {
        isCut = true;
        break;
      } else left -= columns;
      afterBlank = blank;
      at = next;
    }
    this.room -= width - left;
    this.putUncounted(printed + text.slice(runStart, at));
    return isCut;
  }

  private asSingleBytes(run: string): string {
    let text = '';
    for (const byte of encodeLossless(run))
      text += this.charset.isPrintable(byte) ? String.fromCharCode(0xdc00 + byte) : '?';
    return text;
  }
}

export function checkOutputLimit(length: number): void {
  if (length > limits.formatOutputBytes) {
    throw new MailhouseError('limit', `the format's output is over ${theLimit('formatOutputBytes')}`);
  }
}
