import { MailhouseError } from '../errors.ts';
import type { Alias } from './alias-file.ts';
import { indexOf, ownIndex } from './lookup.ts';

/** The name of a blind list, which stands before its first member. */
const LIST_NAME = /^[^"<(@:]+:\s*/;

/** A longer chain would exhaust the stack. */
const DEEPEST = 100;

function checkDepth(depth: number, alias: Alias | undefined): void {
  if (depth >= DEEPEST) {
    throw new MailhouseError('limit', `more than ${DEEPEST} aliases lead one to the next, up to ${alias?.name}`);
  }
}

function matches({ name }: Alias, word: string): boolean {
  const [pattern, text] = [name.toLowerCase(), word.toLowerCase()];
  return pattern.endsWith('*') ? text.startsWith(pattern.slice(0, -1)) : text === pattern;
}

export function findAlias(aliases: readonly Alias[], word: string): Alias | undefined {
  return aliases[indexOf(aliases, word)];
}

/** The addresses of one of `aliases`. As in nmh, a member is looked up only in the lines below its own. */
export function expandAlias(aliases: readonly Alias[], alias: Alias): string[] {
  const start = ownIndex(aliases, alias);
  checkForLoop(aliases, start);
  const addresses = new Set<string>();
  const expanded = new Set<number>();
  let listName = '';
  const expand = (index: number, depth: number) => {
    if (expanded.has(index)) return;
    checkDepth(depth, aliases[index]);
    expanded.add(index);
    for (const member of aliases[index]?.members ?? []) {
      const word = member.replace(LIST_NAME, '');
      listName ||= member.slice(0, member.length - word.length);
      const next = indexOf(aliases, word, index + 1);
      if (next >= 0) {
        expand(next, depth + 1);
      } else {
        addresses.add(listName + word);
        listName = '';
      }
    }
  };
  expand(start, 0);
  return [...addresses];
}

/** nmh would post to the name that closes a loop as if it were a user. An alias may name itself, to mean that user. */
function checkForLoop(aliases: readonly Alias[], start: number): void {
  const sound = new Set<number>();
  const visit = (index: number, path: readonly number[]) => {
    if (path.includes(index)) {
      const names = [...path.slice(path.indexOf(index)), index].map((each) => aliases[each]?.name);
      throw new MailhouseError('invalid', `alias loop: ${names.join(' -> ')}`);
    }
    const alias = aliases[index];
    if (!alias || sound.has(index)) return;
    checkDepth(path.length, alias);
    for (const word of alias.members.map((member) => member.replace(LIST_NAME, ''))) {
      const below = indexOf(aliases, word, index + 1);
      if (below >= 0 || !matches(alias, word)) visit(below >= 0 ? below : indexOf(aliases, word), [...path, index]);
    }
    sound.add(index);
  };
  visit(start, []);
}

/** For completion: the names that can be typed, with their addresses. Patterns and loops are left out. */
export function listAliases(aliases: readonly Alias[]): { name: string; addresses: string[] }[] {
  return aliases.flatMap((alias) => {
    if (alias.name.endsWith('*') || findAlias(aliases, alias.name) !== alias) return [];
    try {
      return { name: alias.name, addresses: expandAlias(aliases, alias) };
    } catch (error) {
      if (error instanceof MailhouseError) return [];
      throw error;
    }
  });
}
