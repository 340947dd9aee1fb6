import { indexFrom } from '../sequences/ranges.ts';
import type { Alias } from './alias-file.ts';

interface Lookup {
  /** Ascending, by name in lower case. */
  places: Map<string, number[]>;
  /** The lengths of the names that end with `*`, without it. */
  prefixLengths: Set<number>;
}

/** Without it, listing an address book would compare each name with every other. */
const lookups = new WeakMap<readonly Alias[], Lookup>();

function lookupOf(aliases: readonly Alias[]): Lookup {
  const known = lookups.get(aliases);
  if (known) return known;
  const lookup: Lookup = { places: new Map(), prefixLengths: new Set() };
  for (const [index, alias] of aliases.entries()) {
    const name = alias.name.toLowerCase();
    if (name.endsWith('*')) lookup.prefixLengths.add(name.length - 1);
    if (!lookup.places.get(name)?.push(index)) lookup.places.set(name, [index]);
  }
  lookups.set(aliases, lookup);
  return lookup;
}

/** Where the alias for `word` is, at or after `start`; -1 if there is none. An address with a host is no alias. */
export function indexOf(aliases: readonly Alias[], word: string, start = 0): number {
  if (/[@!]/.test(word)) return -1;
  const { places, prefixLengths } = lookupOf(aliases);
  const text = word.toLowerCase();
  let first = aliases.length;
  for (const name of [text, ...Array.from(prefixLengths, (length) => `${text.slice(0, length)}*`)]) {
    const indexes = places.get(name) ?? [];
    first = Math.min(first, indexes[indexFrom(indexes, start)] ?? first);
  }
  return first < aliases.length ? first : -1;
}

export function ownIndex(aliases: readonly Alias[], alias: Alias): number {
  const namesakes = lookupOf(aliases).places.get(alias.name.toLowerCase());
  return namesakes?.find((index) => aliases[index] === alias) ?? -1;
}
