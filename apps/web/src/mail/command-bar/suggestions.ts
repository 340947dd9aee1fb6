import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { Action } from '../../controls/actions/actions.ts';
import type { Catalogue } from './console.ts';

/** Choosing it runs the line, does an action or completes the line. */
export type Suggestion = { title: string; hint?: string | undefined } & (
  | { kind: 'run' }
  | { kind: 'action' | 'folder'; run(): void }
  | { kind: 'completion'; line: string }
);

export interface Sources {
  state: MailState;
  folder: string;
  actions: readonly Action[];
  catalogue: Catalogue;
  forms: readonly string[];
  goTo(folder: string): void;
}

const MOST = 50;
const MESSAGE_NAMES = ['all', 'cur', 'first', 'last', 'next', 'prev'];

const quoted = (word: string) => word.replace(/[\s'"\\`|;&<>$]/g, '\\$&');
const plain = (text: string) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

function candidates(words: string[], partial: string, sources: Sources): { title: string; hint?: string }[] {
  const { state, folder, catalogue, forms } = sources;
  const [name] = words;
  if (name === undefined) return catalogue.map(({ name, summary }) => ({ title: name, hint: summary }));
  const { switches } = catalogue.find((command) => command.name === name) ?? {};
  if (!switches) return [];
  const previous = words.at(-1) ?? '';
  const before = previous.startsWith('-') ? switches.find((each) => `-${each.name}`.startsWith(previous)) : undefined;
  const titled = (titles: Iterable<string>) => [...new Set(titles)].map((title) => ({ title }));

  if (partial.startsWith('+') || before?.argument === '+folder') {
    return titled([...state.folders.keys()].map((each) => `+${quoted(each)}`));
  }
  if (before?.name === 'form' || before?.name === 'filter') {
    const prefix =
      name === 'scan' || name === 'fmttest'
        ? 'scan'
        : before.name === 'filter' || /^(?:show|next|prev)$/.test(name)
          ? 'mhl'
          : name;
    return titled([...forms, ...builtInForms.keys()].filter((form) => form.startsWith(prefix)));
  }
  const rows = [...(state.listings.get(folder)?.rows.values() ?? [])];
  const sequences = rows.flatMap((row) => row.sequences);
  if (before?.argument) return before.name === 'sequence' ? titled(sequences) : [];
  if (partial === '' || partial.startsWith('-')) {
    return switches.map(({ name, help }) => ({ title: `-${name}`, hint: help }));
  }
  return titled([...sequences, ...MESSAGE_NAMES]);
}

function completions(line: string, sources: Sources): Suggestion[] {
  const pieces = line.split('`');
  const command = pieces.length % 2 === 0 ? (pieces.at(-1) ?? '') : line;
  const words = command.trimStart().split(/(?<!\\) +/);
  const partial = words.pop() ?? '';
  const start = line.slice(0, line.length - partial.length);
  return candidates(words, partial, sources)
    .filter(({ title }) => title.startsWith(partial))
    .map((each) => ({ ...each, kind: 'completion', line: `${start}${each.title} ` }));
}

/** The best first. Enter takes that one. */
export function suggestionsFor(line: string, sources: Sources): Suggestion[] {
  const { state, actions, catalogue, goTo } = sources;
  const wanted = plain(line.trim());
  const words = wanted.split(/\s+/);
  const startsSo = ({ title }: Suggestion) =>
    Number(plain(title).startsWith(wanted) || plain(title).startsWith(`+${wanted}`));
  const found = [
    ...actions.map(({ title, keys, run }): Suggestion => ({ kind: 'action', title, hint: keys?.[0], run })),
    ...[...state.folders.keys()].map(
      (name): Suggestion => ({ kind: 'folder', title: `+${name}`, run: () => goTo(name) }),
    ),
  ]
    .filter(({ title }) => words.every((word) => plain(title).includes(word)))
    .sort((a, b) => startsSo(b) - startsSo(a));
  const completing = completions(line, sources);
  if (wanted === '') return [...found.slice(0, MOST), ...completing];

  const command = catalogue.find(({ name }) => name === line.trim().split(' ')[0]);
  const run: Suggestion = { kind: 'run', title: line.trim(), hint: command?.usage };
  if (!command) return [...found.slice(0, MOST), ...completing, run];
  // "mark unseen" is an action, and "mark" alone the command.
  const exact = words.length > 1 ? found.filter(startsSo) : [];
  return [...exact, run, ...completing.slice(0, MOST), ...found.filter((each) => !exact.includes(each)).slice(0, MOST)];
}
