/** What an escape stands for: one word, several, or undefined to leave it as written. */
type Expansion = string | readonly string[] | undefined;

export interface ShellCommand {
  script: string;
  environment: Record<string, string>;
}

const PIECE = /%\{[^}]*\}|%.|\\[^%]|['"]/gs;

/**
 * Expands the `%` escapes of a command from the profile. What they stand for comes from mail, so it is never put in
 * the script: each word goes in a variable, and the script names that, quoted to suit the place.
 */
export function expandCommand(template: string, expand: (code: string) => Expansion): ShellCommand {
  const environment: Record<string, string> = {};
  let count = 0;
  let quote = '';
  const reference = (word: string) => {
    const name = `MAILHOUSE_WORD_${++count}`;
    environment[name] = word.replace(/\p{Cc}/gu, '?');
    return quote === '"' ? `\${${name}}` : `${quote}"\${${name}}"${quote}`;
  };
  const script = template.replace(PIECE, (piece) => {
    if (piece === '%%') return '%';
    if (piece.startsWith('%')) {
      const words = expand(piece.slice(1));
      return words === undefined ? piece : [words].flat().map(reference).join(' ');
    }
    // Between single quotes a backslash escapes nothing.
    const mark = quote === "'" ? piece.at(-1) : piece;
    if (mark === quote) quote = '';
    else if (quote === '' && (mark === '"' || mark === "'")) quote = mark;
    return piece;
  });
  return { script, environment };
}
