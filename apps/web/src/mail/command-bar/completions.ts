import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { everydayName } from '@mailhouse/core/names/typed-names';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { labelTitle } from '../../platform/text/titles.ts';
import type { Catalogue } from './console.ts';

export interface CompletionSources {
  state: MailState;
  folder: string;
  catalogue: Catalogue;
  forms: readonly string[];
}

interface Candidate {
  title: string;
  hint?: string | undefined;
  /** The start of this finds it too: a command takes a real name, and people know the one on the screen. */
  shownAs?: string;
}

const MESSAGE_NAMES = ['all', 'cur', 'first', 'last', 'next', 'prev'];

const quoted = (word: string) => word.replace(/[\s'"\\`|;&<>$]/g, '\\$&');

const named = (sign: string, real: string, shown: string): Candidate => ({
  title: sign + quoted(real),
  hint: shown.toLowerCase() === real.toLowerCase() ? undefined : shown,
  shownAs: sign + quoted(shown),
});

function candidates(words: string[], partial: string, sources: CompletionSources): Candidate[] {
  const { state, folder, catalogue, forms } = sources;
  const [name] = words;
  const commands = catalogue.map(({ name, summary }) => ({ title: name, hint: summary }));
  if (name === undefined) return [{ title: 'help', hint: 'What can be typed here' }, ...commands];
  if (name === 'help' && words.length === 1) return commands;
  const { switches } = catalogue.find((command) => command.name === name) ?? {};
  if (!switches) return [];
  const previous = words.at(-1) ?? '';
  const fitting = previous.startsWith('-') ? switches.filter((each) => `-${each.name}`.startsWith(previous)) : [];
  const before = fitting.find((each) => `-${each.name}` === previous) ?? fitting[0];

  if (partial.startsWith('+') || before?.argument === '+folder') {
    return [...state.folders.keys()].map((each) => named('+', each, everydayName(state.layout, each)));
  }
  if (before?.name === 'form' || before?.name === 'filter') {
    const isMhl = before.name === 'filter' || /^(?:show|next|prev)$/.test(name);
    const prefix = name === 'scan' || name === 'fmttest' ? 'scan' : isMhl ? 'mhl' : name;
    const all = [...new Set([...forms, ...builtInForms.keys()])];
    return all.filter((form) => form.startsWith(prefix)).map((title) => ({ title }));
  }
  const sequences = (others: readonly string[]) => {
    const rows = [...(state.listings.get(folder)?.rows.values() ?? [])];
    const all = new Set([...rows.flatMap((row) => row.sequences), ...others]);
    return [...all].map((each) => named('', each, labelTitle(each)));
  };
  if (before?.argument) return before.name === 'sequence' ? sequences([]) : [];
  if (partial === '' || partial.startsWith('-')) {
    return switches.map(({ name, help }) => ({ title: `-${name}`, hint: help }));
  }
  return sequences(MESSAGE_NAMES);
}

/** Ways to finish the last word of a command. A word that is whole already comes before longer ones. */
export function completionsFor(line: string, sources: CompletionSources) {
  const pieces = line.split('`');
  const command = pieces.length % 2 === 0 ? (pieces.at(-1) ?? '') : line;
  const words = command.trimStart().split(/(?<!\\) +/);
  const partial = words.pop() ?? '';
  const start = line.slice(0, line.length - partial.length);
  const loose = partial.toLowerCase();
  const rank = ({ title, shownAs }: Candidate) => (title === partial ? 2 : Number(shownAs?.toLowerCase() === loose));
  return candidates(words, partial, sources)
    .filter(({ title, shownAs }) => title.startsWith(partial) || shownAs?.toLowerCase().startsWith(loose))
    .sort((a, b) => rank(b) - rank(a))
    .map(({ title, hint }) => ({ kind: 'completion' as const, title, hint, line: `${start}${title} ` }));
}
