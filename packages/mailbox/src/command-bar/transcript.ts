import { MailhouseError } from '@mailhouse/core/errors';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { decodeLossless, toReadable } from '@mailhouse/core/text/lossless';
import type { Piece, Seen } from './job.ts';

const MOST_CHARACTERS = 1024 * 1024;
export const MOST_LISTED = 1000;

/** What a command prints, as far as a page can show it. */
export class Transcript {
  readonly pieces: Piece[] = [];
  #length = 0;
  #listed = 0;
  #message: Seen | undefined;

  /** The next write is this message's line. */
  listing(message: Seen | undefined): void {
    if (++this.#listed > MOST_LISTED) {
      throw new MailhouseError('limit', `stopped at the limit of ${MOST_LISTED} messages; name fewer, as in last:100`);
    }
    this.#message = message;
  }

  write(data: string | Uint8Array): void {
    const text = typeof data === 'string' ? data : decodeLossless(data);
    const room = Math.max(0, MOST_CHARACTERS - this.#length);
    this.#add({ text: text.slice(0, room), ...(this.#message && { message: this.#message }) });
    this.#message = undefined;
    if (text.length > room) throw new MailhouseError('limit', 'stopped at the limit of 1 MiB of output');
  }

  /** Never throws, as it is how a failure is told. */
  writeError(text: string): void {
    if (this.#length < 2 * MOST_CHARACTERS) this.#add({ text: text.slice(0, MOST_CHARACTERS), isError: true });
  }

  /** Takes the standard output out, as backquotes do. */
  takeWords(): string[] {
    const taken = this.pieces.splice(0);
    this.pieces.push(...taken.filter(({ isError }) => isError));
    this.#length = this.pieces.reduce((sum, { text }) => sum + text.length, 0);
    return taken.flatMap(({ text, isError }) => (isError ? [] : (text.match(/\S+/g) ?? [])));
  }

  #add(piece: Piece): void {
    this.#length += piece.text.length;
    const text = disarmControls(toReadable(piece.text));
    const last = this.pieces.at(-1);
    if (last && !last.message && !piece.message && last.isError === piece.isError) last.text += text;
    else if (text !== '') this.pieces.push({ ...piece, text });
  }
}
