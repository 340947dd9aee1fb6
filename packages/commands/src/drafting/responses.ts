import type { Session } from '../framework/session.ts';

/** An answer that a prompt accepts. */
export interface Response {
  name: string;
  /** What the list of options shows after the name. */
  hint?: string;
  /** The length of the shortest abbreviation, if that is more than one letter. */
  shortest?: number;
}

/**
 * The response that a typed line starts with, and the rest of the line. For an empty, unknown or ambiguous one it
 * says so, in nmh's words, and gives undefined.
 */
export function chooseResponse<R extends Response>(
  session: Session,
  responses: readonly R[],
  line: string,
): { response: R; rest: string } | undefined {
  const [word = ''] = line.trim().split(/\s/, 1);
  const matches = responses.filter(({ name, shortest = 1 }) => name.startsWith(word) && word.length >= shortest);
  const [response, ...others] = matches;
  if (response && others.length === 0) return { response, rest: line.trim().slice(word.length).trim() };
  if (response) session.warn(`-${word} ambiguous.  It matches${matches.map((each) => `\n  -${label(each)}`).join('')}`);
  else if (word === '' || word === '?')
    session.print(`Options are:${responses.map((each) => `\n  ${label(each)}`).join('')}`);
  else session.print(` -${word} unknown. Hit <CR> for help.`);
  return undefined;
}

function label({ name, hint, shortest }: Response): string {
  const word = shortest ? `(${name.slice(0, shortest)})${name.slice(shortest)}` : name;
  return hint ? `${word} ${hint}` : word;
}
