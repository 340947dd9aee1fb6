import type { Envelope, Person } from '@mailhouse/core/reading/envelope';
import type { IndexFile } from './index-file.ts';

const MOST_OF_A_MESSAGE = 20;

/** One way in which a message names somebody. */
type Mention = [address: string, name: string, isWrittenTo: number];

/** Without case or accents, and with a space before each word. */
export function wordsOf(text: string): string {
  return ` ${text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()}`;
}

/** The people whom the owner has written to or heard from, for as long as some message says so. */
export class Correspondents {
  constructor(
    private readonly file: IndexFile,
    private readonly owns: (address: string) => boolean,
  ) {}

  /** Gives what `remove` needs when the message has gone. */
  add({ from, to, cc }: Envelope, date: number): Mention[] {
    const isOwn = from.some(({ address }) => this.owns(address));
    const mentions = (isOwn ? [...to, ...cc] : from)
      .slice(0, MOST_OF_A_MESSAGE)
      .filter(({ name, address }) => address.includes('@') && name.length + address.length <= 400)
      .map(({ name, address }): Mention => [address.toLowerCase(), name, Number(isOwn)]);
    for (const [address, name, isWrittenTo] of mentions) {
      this.file.run(
        `INSERT INTO correspondent VALUES (?1, ?2, ?3, ?4, ?5, 1)
         ON CONFLICT DO UPDATE SET date = max(date, ?5), mentions = mentions + 1`,
        ...[address, name, isWrittenTo, wordsOf(`${name} ${address}`), date],
      );
    }
    return mentions;
  }

  remove(mentions: readonly Mention[]): void {
    const which = 'address = ? AND name = ? AND isWrittenTo = ?';
    for (const mention of mentions) {
      this.file.run(`UPDATE correspondent SET mentions = mentions - 1 WHERE ${which}`, ...mention);
      this.file.run(`DELETE FROM correspondent WHERE ${which} AND mentions <= 0`, ...mention);
    }
  }

  /** Those with a word that starts as `typed` does, under their newest name. Those written to come first. */
  matching(typed: string, most: number): Person[] {
    return this.file.all(
      `SELECT address, (
         SELECT name FROM correspondent WHERE address = found.address ORDER BY name = '', date DESC LIMIT 1
       ) AS name
       FROM (
         SELECT address FROM correspondent GROUP BY address HAVING max(instr(words, ?))
         ORDER BY max(isWrittenTo) DESC, max(date) DESC LIMIT ?
       ) AS found`,
      ...[wordsOf(typed), most],
    );
  }
}
