import { readFolderName } from '../names/folder-spelling.ts';
import { readLabel } from '../names/label-spelling.ts';
import { caseless, everydayName } from '../names/typed-names.ts';
import type { Layout } from '../sync/feed.ts';

/** A search can't hold a quotation mark inside a name, and takes a plus off its start. */
const plain = (name: string) => caseless(name).replace(/^\+|["“”„]/g, '');

/** A device asks for each of its rows. */
const knownNames = new WeakMap<Layout, Map<string, string[]>>();

/** A folder answers to its role, to the name that it was given and to its real one. Each ends in a slash. */
function namesOf(layout: Layout, folder: string): string[] {
  const parts = folder.split('/');
  // Each folder above it too: one with a role may lie inside another with a role.
  const roles = parts.map((_, at) => [everydayName(layout, parts.slice(0, at + 1).join('/')), ...parts.slice(at + 1)]);
  return [folder, readFolderName(folder), ...roles.map((path) => path.join('/'))].map((name) => `${plain(name)}/`);
}

/** `in:work` takes in `Work` and `work/old`. */
export function isInFolder(layout: Layout, folder: string, wanted: string): boolean {
  const known = knownNames.get(layout) ?? new Map<string, string[]>();
  const names = known.get(folder) ?? namesOf(layout, folder);
  knownNames.set(layout, known.set(folder, names));
  const start = `${plain(wanted)}/`;
  return names.some((name) => name.startsWith(start));
}

export const isLabel = (sequence: string, wanted: string) =>
  sequence === wanted || plain(readLabel(sequence)) === plain(wanted);
