/** One `name: value` entry of a profile, a context or a sequence file. */
export interface Component {
  name: string;
  /** Trimmed, with each tab and line break turned into a space. */
  value: string;
}

/** A component with its continuation lines, or a line that is no component. */
export interface ComponentLine {
  line: number;
  text: string;
  component?: Component;
}

/** Splits the syntax that profiles, contexts and sequence files share. Blank lines are given too. */
export function componentLines(source: string): ComponentLine[] {
  const joined: ComponentLine[] = [];
  const lines = source.replace(/^\ufeff/, '').split(/(?<!\r)\r*\n|\r/);
  let open: ComponentLine | undefined;
  for (const [index, text] of lines.entries()) {
    if (open && /^[ \t]/.test(text)) {
      open.text += `\n${text}`;
      continue;
    }
    joined.push({ line: index + 1, text });
    open = text.trim() ? joined.at(-1) : undefined;
  }
  for (const entry of joined) {
    const [start, name] = /^([^\s:][^:\n]*):/.exec(entry.text) ?? [];
    if (start === undefined || name === undefined) continue;
    const value = entry.text.slice(start.length).replace(/[\t\n]/g, ' ');
    entry.component = { name: name.trimEnd(), value: value.trim() };
  }
  return joined;
}

/** Joins lines that each have their end. One that is indented goes first, as below another it would continue that. */
export function joinLines(lines: readonly string[]): string {
  const isIndented = (line: string) => Number(/^[ \t]/.test(line));
  return lines.toSorted((a, b) => isIndented(b) - isIndented(a)).join('');
}

export function formatComponents(components: readonly Component[]): string {
  return components.map(({ name, value }) => `${name}: ${value}\n`).join('');
}
