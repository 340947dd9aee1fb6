import { readFolderName } from '@mailhouse/core/names/folder-spelling';
import { everydayName } from '@mailhouse/core/names/typed-names';
import type { Action } from '../../controls/actions/actions.ts';
import { mhView } from '../../platform/appearance/view.ts';
import { navigate } from '../../platform/routes/route.ts';
import { closeness, FIT } from '../../platform/text/closeness.ts';
import { knownFolders } from '../../platform/text/meant-names.ts';
import { type CompletionSources, completionsFor } from './completions.ts';
import { helpTopic } from './help.ts';

/** Choosing it runs the line, does an action or completes the line. */
export type Suggestion = { title: string; hint?: string | undefined } & (
  | { kind: 'run' }
  | { kind: 'action' | 'folder' | 'search'; run(): void }
  | { kind: 'completion'; line: string }
);

type Sources = CompletionSources & { actions: readonly Action[] };

const MOST = 50;
const MH_ARGUMENT = /^(?:[-+@`.\d]|(?:cur|first|last|next|prev)\b|all$)/;

/** The actions and folders that the text finds, the closest first. */
function findings(text: string, { state, actions }: Sources): (Suggestion & { fit: number })[] {
  const isFolder = text.startsWith('+');
  const folders = knownFolders(state).map((name) => {
    const [typed, everyday] = [readFolderName(name), everydayName(state.layout, name)];
    const [title, also] = mhView.get() ? [name, `${typed}, ${everyday}`] : [everyday, `${typed}, ${name}`];
    return {
      kind: 'folder' as const,
      title: mhView.get() ? `+${name}` : title,
      hint: mhView.get() ? (typed === name ? undefined : typed) : 'Folder',
      fit: closeness(isFolder ? text.slice(1) : text, title, also),
      run: () => navigate({ folder: name }),
    };
  });
  const offered = (isFolder ? [] : actions).map(({ title, also, keys, run }) => {
    return { kind: 'action' as const, title, hint: keys?.[0], fit: closeness(text, title, also), run };
  });
  return [...offered, ...folders]
    .filter(({ fit }) => fit > FIT.none)
    .sort((a, b) => b.fit - a.fit)
    .slice(0, MOST);
}

/** The best first. Enter takes that one. */
export function suggestionsFor(line: string, sources: Sources): Suggestion[] {
  const { catalogue } = sources;
  const isMh = mhView.get();
  const text = line.trim();
  const found = findings(text, sources);
  const above = (fit: number) => found.filter((each) => each.fit > fit);
  const upTo = (fit: number) => found.filter((each) => each.fit <= fit);
  const completing = completionsFor(line, sources).slice(0, MOST);
  if (text === '') return [...found, ...(isMh ? completing : completing.slice(0, 1))];

  const [word, ...others] = text.split(/\s+/);
  const command = catalogue.find(({ name }) => name === word);
  const run: Suggestion = { kind: 'run', title: text, hint: command?.usage ?? 'Run as an MH command' };
  if (helpTopic(text) !== undefined)
    return [{ ...run, hint: 'Show help' }, ...completing.filter(({ title }) => title !== text), ...found];
  // In everyday words, "new message" and "show images" only start like commands.
  const isEveryday =
    !isMh && (others.length > 0 ? !others.some((other) => MH_ARGUMENT.test(other)) : above(FIT.inside).length > 0);
  if (command && !isEveryday) {
    // "mark unseen" is an action. In the MH view "mark" alone is the command, but "refile" alone can do nothing.
    const isCommandFirst = others.length === 0 && isMh && word !== 'refile';
    const bar = isCommandFirst ? FIT.same : others.length === 0 ? FIT.start - 0.25 : FIT.wholeWords;
    return [
      ...above(bar),
      run,
      ...(others.length === 0 ? [...upTo(bar), ...completing] : [...completing, ...upTo(bar)]),
    ];
  }
  const search: Suggestion = {
    kind: 'search',
    title: `Search mail for “${text}”`,
    run: () => navigate({ search: text }),
  };
  // Before the commands are known, a line may well be one.
  if (isMh || catalogue.length === 0) return [...found, ...completing, run, search];
  return [...above(FIT.inside), search, ...upTo(FIT.inside), ...completing, run];
}
