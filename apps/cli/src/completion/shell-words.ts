import { type CatalogueEntry, completableSwitches } from '../catalogue.ts';

export function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Prints the folders as +name. The switches undo any in the profile that would change something. */
export function listFoldersLine(program: string): string {
  const switches = '-all -fast -recurse -print -nopack -noheader -nototal';
  return `${quoted(program)} folders ${switches} 2>/dev/null </dev/null | sed 's/^/+/'`;
}

/** Prints the names of the current folder's sequences. */
export function listSequencesLine(program: string): string {
  return `${quoted(program)} mark -list 2>/dev/null </dev/null | sed 's/[ :].*//'`;
}

/** The arms of a `case "$command $previous"` that set `kind` to what is to be completed. */
export function kindCases(commands: readonly CatalogueEntry[]): string {
  const patterns = new Map<string, string[]>();
  for (const command of commands) {
    for (const { word, takes } of completableSwitches(command)) {
      if (takes) patterns.set(takes, [...(patterns.get(takes) ?? []), quoted(`${command.name} ${word}`)]);
    }
  }
  const takingFiles = commands.filter(({ usage }) => /\[files/.test(usage)).map(({ name }) => `${quoted(`${name} `)}*`);
  const arms = [...patterns].map(([kind, words]) => `    ${words.join('|')}) kind=${kind} ;;`);
  return [...arms, `    ${[...takingFiles, "'link '*"].join('|')}) kind=operand-file ;;`].join('\n');
}
