import { readFolderName, spellFolder } from '@mailhouse/core/names/folder-spelling';
import { isFreeSequence, spellLabel } from '@mailhouse/core/names/label-spelling';
import { caseless } from '@mailhouse/core/names/typed-names';
import type { Layout } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { folderFor, ROLES } from '@mailhouse/core/sync/roles';
import { mhView } from '../appearance/view.ts';
import { folderTitle, labelTitle } from './titles.ts';

type Folders = Pick<MailState, 'layout' | 'folders'>;

/** The everyday view has a folder for each role, even before its directory is made. */
export function knownFolders({ layout, folders }: Folders): string[] {
  const roles = mhView.get() ? [layout.inbox] : ROLES.map((role) => folderFor(layout, role));
  return [...new Set([...roles, ...folders.keys()])];
}

/** The one of `names` that is called `text`, on the screen or on disk. One in the same case comes first. */
function called(text: string, names: readonly string[], titleOf: (name: string) => string): string | undefined {
  const loose = caseless(text);
  return (
    names.find((name) => titleOf(name) === text) ??
    names.find((name) => name === text) ??
    names.find((name) => caseless(titleOf(name)) === loose) ??
    names.find((name) => caseless(name) === loose)
  );
}

/**
 * The folder that someone means by a text: one that is there, or else a new one, which may lie inside one that is.
 * Empty if the text names none. `renamed` is not meant by its own name, so that its case can be changed.
 */
export function folderMeant(state: Folders, typed: string, renamed?: string): string {
  const known = knownFolders(state);
  const text = typed.trim();
  // In MH's words, +name is that very name.
  const isReal = text.startsWith('+') && (mhView.get() || known.includes(text.slice(1)));
  const parts = (isReal ? text.slice(1) : text).split('/').flatMap((part) => part.trim() || []);
  const path = parts.join('/');
  if (isReal && known.includes(path)) return path;
  const spelled = spellFolder((mhView.get() ? readFolderName(path) : path).normalize('NFC')).split('/');
  for (let depth = isReal ? 0 : parts.length; depth > 0; depth--) {
    const others = depth === parts.length ? known.filter((name) => name !== renamed) : known;
    const found = called(parts.slice(0, depth).join('/'), others, (name) => folderTitle(state.layout, name));
    if (found) return [found, ...spelled.slice(depth)].join('/');
  }
  return spelled.join('/');
}

/** The same for one to move mail into, where the name that the folder pane shows will do if one subfolder alone has it. */
export function destinationMeant(state: Folders, typed: string): string {
  const known = knownFolders(state);
  const meant = folderMeant(state, typed);
  if (known.includes(meant) || /^\s*[+/]/.test(typed)) return meant;
  const [only, other] = known.filter((name) => caseless(name).endsWith(`/${caseless(meant)}`));
  return only !== undefined && other === undefined ? only : meant;
}

/** The sequence for a label that someone typed: one of those `inUse`, or else a new one. */
export function labelMeant(layout: Layout, inUse: readonly string[], typed: string): string | undefined {
  const text = typed.trim().normalize('NFC');
  const found = called(text, inUse, labelTitle) ?? (mhView.get() && isFreeSequence(layout, text) ? text : undefined);
  if (found === undefined) return spellLabel(layout, text);
  return isFreeSequence(layout, found) ? found : spellLabel(layout, labelTitle(found));
}
