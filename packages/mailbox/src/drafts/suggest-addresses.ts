import { listAliases } from '@mailhouse/core/aliases/expand';
import { personText } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Tree } from '@mailhouse/store/tree';
import { wordsOf } from '../index/correspondents.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { readAliases } from './aliases.ts';

const MOST = 8;

export interface Suggestion {
  /** What goes into the field. */
  text: string;
  /** The addresses of an alias. */
  expansion?: string;
}

function aliasesOf(tree: Tree) {
  try {
    return listAliases(readAliases(tree));
  } catch (error) {
    // Sending to an alias names the fault.
    if (error instanceof MailhouseError) return [];
    throw error;
  }
}

/** Aliases first, then past correspondents. */
export async function suggestAddresses({ tree, index }: MailboxParts, typed: string): Promise<Suggestion[]> {
  const words = wordsOf(typed);
  if (words.trim() === '') return [];
  const aliases = aliasesOf(tree)
    .filter(({ name, addresses }) => wordsOf(addresses.length > 1 ? name : `${name} ${addresses}`).includes(words))
    .map(({ name, addresses }) => ({ text: name, expansion: addresses.slice(0, 10).join(', ') }));
  const people = await index.use(({ contents }) => contents.correspondents.matching(typed, MOST));
  return [...aliases, ...people.map(({ name, address }) => ({ text: personText(name, address) }))].slice(0, MOST);
}
