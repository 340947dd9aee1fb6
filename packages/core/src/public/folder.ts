import { parseSequenceFile } from '../sequences/sequence-file.ts';
import { expandSpecs } from '../specs/message-spec.ts';

export interface Folder {
  /** Ascending. */
  readonly messages: readonly number[];
  /** `cur` is one of them. */
  readonly sequences: ReadonlyMap<string, ReadonlySet<number>>;
  /** The messages that specs such as `last:20` and `unseen` name, ascending. Throws a MailhouseError for a bad one. */
  select(...specs: string[]): number[];
}

/** Takes the names in a folder's directory, and the text of its `.mh_sequences`. */
export function parseFolder(names: readonly string[], sequenceFile = ''): Folder {
  const numbers = names.filter((name) => /^[1-9]\d{0,14}$/.test(name)).map(Number);
  const messages = numbers.sort((a, b) => a - b);
  const { sequences } = parseSequenceFile(sequenceFile, messages, ['cur']);
  return { messages, sequences, select: (...specs) => expandSpecs({ messages, sequences }, specs) };
}
