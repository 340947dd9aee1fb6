export interface SortKey {
  number: number;
  seconds: number;
  /** From `sortText`. */
  text: string;
}

const SECONDS_A_DAY = 86_400;

/** What sortm compares of a field: its ASCII letters and digits in lower case, after any "re:" in a subject. */
export function sortText(field: string, value: string): string {
  const text = field.toLowerCase() === 'subject' ? value.replace(/^(?:\s*re:)+/i, '') : value;
  return text.replace(/[^A-Za-z0-9]/g, '').toLowerCase();
}

export function sortByDate(keys: readonly SortKey[]): SortKey[] {
  return keys.toSorted((a, b) => a.seconds - b.seconds || a.number - b.number);
}

export function sortByText(keys: readonly SortKey[]): SortKey[] {
  return keys.toSorted((a, b) => (a.text === b.text ? a.number - b.number : a.text < b.text ? -1 : 1));
}

/** By date, but a message follows the last one with the same text, if it has any and that is at most `limitDays` older. */
export function sortIntoGroups(keys: readonly SortKey[], limitDays: number): SortKey[] {
  const groups: SortKey[][] = [];
  const open = new Map<string, SortKey[]>();
  for (const key of sortByDate(keys)) {
    const group = key.text ? open.get(key.text) : undefined;
    const latest = group?.at(-1);
    if (group && latest && key.seconds - latest.seconds <= limitDays * SECONDS_A_DAY) {
      group.push(key);
    } else {
      const started = [key];
      open.set(key.text, started);
      groups.push(started);
    }
  }
  return groups.flat();
}
