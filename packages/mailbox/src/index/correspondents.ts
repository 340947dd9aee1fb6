import type { Envelope, Person } from '@mailhouse/core/reading/envelope';
import type { IndexFile } from './index-file.ts';

const MOST_OF_A_MESSAGE = 20;
const MOST_REMEMBERED = 2000;

/** Without case or accents, and with a space before each word. */
export function wordsOf(text: string): string {
  return ` ${text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()}`;
}

/** The people whom the owner has written to or heard from, for completing addresses. */
export class Correspondents {
  /** The latest date of each kind of note. A backlog goes from new to old, so most notes add nothing. */
  readonly #noted = new Map<string, number>();

  constructor(
    private readonly file: IndexFile,
    private readonly owns: (address: string) => boolean,
  ) {}

  note({ from, to, cc }: Envelope, date: number): void {
    const isOwn = from.some(({ address }) => this.owns(address));
    for (const { name, address } of (isOwn ? [...to, ...cc] : from).slice(0, MOST_OF_A_MESSAGE)) {
      if (!address.includes('@') || name.length + address.length > 400) continue;
      const kind = JSON.stringify([address, isOwn, name !== '']);
      if (date <= (this.#noted.get(kind) ?? -Infinity)) continue;
      if (this.#noted.size >= MOST_REMEMBERED) this.#noted.clear();
      this.#noted.set(kind, date);
      // The newest name wins, but a name beats none.
      const isBetter = "?2 != '' AND (name = '' OR ?5 > date)";
      this.file.run(
        `INSERT INTO correspondent VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (address) DO UPDATE SET
           name = iif(${isBetter}, ?2, name), words = iif(${isBetter}, ?3, words),
           isWrittenTo = max(isWrittenTo, ?4), date = max(date, ?5)`,
        ...[address.toLowerCase(), name, wordsOf(`${name} ${address}`), Number(isOwn), date],
      );
    }
  }

  /** Those with a word that starts as `typed` does; those written to come first. */
  matching(typed: string, most: number): Person[] {
    return this.file.all(
      'SELECT name, address FROM correspondent WHERE instr(words, ?) ORDER BY isWrittenTo DESC, date DESC LIMIT ?',
      ...[wordsOf(typed), most],
    );
  }
}
