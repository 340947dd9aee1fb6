import { MailhouseError } from '@mailhouse/core/errors';

/** A word, or the words of a command in backquotes. */
export type Word = string | string[];

const PIECE = /\s+|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|`([^`]*)`|([^\s'"\\`]+)/suy;
const SHELL_SYNTAX = /[|;&<>]|\$[\w({]/;

/** Splits a line as a shell would. Of a shell's syntax it has only quotes, backslashes and backquotes. */
export function splitLine(line: string): Word[] {
  const words: Word[] = [];
  let word: string | undefined;
  const endWord = () => {
    if (word !== undefined) words.push(word);
    word = undefined;
  };
  for (let at = 0; at < line.length; ) {
    PIECE.lastIndex = at;
    const piece = PIECE.exec(line);
    if (!piece) throw new MailhouseError('invalid', `the ${line[at]} in column ${at + 1} is not closed`);
    const [whole, single, double, escaped, inner, plain] = piece;
    const [syntax] = SHELL_SYNTAX.exec(plain ?? '') ?? [];
    if (syntax)
      throw new MailhouseError('refused', `there is no shell here; put ${syntax[0]} in quotes to use it as text`);
    const text = single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? plain;
    if (text === undefined) endWord();
    else word = (word ?? '') + text;
    if (inner !== undefined) words.push(splitLine(inner).flat());
    at += whole.length;
  }
  endWord();
  return words;
}
