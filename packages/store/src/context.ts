import { statSync } from 'node:fs';
import { type Component, componentLines, formatComponents, joinLines } from '@mailhouse/core/profile/components';
import { type Profile, profileOf } from '@mailhouse/core/profile/profile';
import { nameAfter } from '@mailhouse/core/sync/folder-name';
import { isAllowed } from './folders.ts';
import { dataLockMethod, readDataFile, rewriteDataFile } from './locking/data-file.ts';
import { readLocked, withLock } from './locking/lock.ts';
import { decodeTextFile } from './text-file.ts';
import type { Tree } from './tree.ts';

const NO_CONTEXT = '/dev/null';

/** The current folder, the folder stack and the private sequences. A confined tree has only its device's. */
export async function readContext(tree: Tree): Promise<Profile> {
  if (tree.device) return profileOf([...tree.device.entries].map(([name, value]) => ({ name, value })));
  if (tree.confined || tree.contextPath === NO_CONTEXT) return profileOf([]);
  const lines = componentLines(await readLocked(tree.contextPath, dataLockMethod(tree), decodeTextFile));
  return profileOf(lines.flatMap(({ component }) => component ?? []));
}

/** Sets entries, or removes those given as undefined, and keeps every other line. Writes nothing when confined. */
export async function changeContext(tree: Tree, changes: ReadonlyMap<string, string | undefined>): Promise<void> {
  for (const [name, value] of changes) {
    if (value === undefined) tree.device?.entries.delete(name);
    else tree.device?.entries.set(name, value);
  }
  if (tree.confined || tree.contextPath === NO_CONTEXT || changes.size === 0) return;
  await editContext(tree, (before) => {
    let lines = before;
    for (const [name, value] of changes) {
      const entry = lines.find((line) => isEntry(line, name));
      if (value === undefined) lines = lines.filter((line) => !isEntry(line, name));
      else if (entry) entry.value = value;
      else lines.push({ name, value });
    }
    return lines;
  });
}

/** An entry, or a line that is none. */
type Line = Component | string;

function editContext(tree: Tree, edit: (lines: Line[]) => Line[] | undefined): Promise<void> {
  return withLock(tree.contextPath, dataLockMethod(tree), (lock) => {
    const before = readDataFile(lock);
    const lines = edit(
      componentLines(before)
        .filter(({ text }) => text.trim())
        .map(({ text, component }) => component ?? text),
    );
    if (!lines) return;
    const after = joinLines(lines.map((line) => (typeof line === 'string' ? `${line}\n` : formatComponents([line]))));
    if (after !== before) rewriteDataFile(lock, after);
  });
}

/**
 * Has the terminal's current folder, its stack and its private sequences follow a renamed folder. This alone is
 * written for a confined tree too, provided that the context is a file inside it.
 */
export async function renameInContext(tree: Tree, rename: { folder: string; to: string }): Promise<void> {
  const { root, contextPath } = tree;
  if (!isAllowed(tree, contextPath) || !statSync(contextPath, { throwIfNoEntry: false })?.isFile()) return;
  const byPath = { folder: `${root}/${rename.folder}`, to: `${root}/${rename.to}` };
  const follow = (name: string) => nameAfter(name, name.startsWith('/') ? byPath : rename);
  // The stack is split at spaces, so it can't take a name that has one.
  const onStack = (name: string) => (/\s/.test(follow(name)) ? name : follow(name));
  const renamed = (line: Line): Line => {
    if (typeof line === 'string') return line;
    const { name, value } = line;
    if (/^current-folder$/i.test(name)) return { name, value: follow(value) };
    if (/^folder-stack$/i.test(name)) return { name, value: value.replace(/\S+/g, onStack) };
    // A colon would end the entry's name.
    if (rename.to.includes(':')) return line;
    return { name: name.replace(/(?<=^atr-[^/]+-)\/.*/, follow), value };
  };
  await editContext(tree, (lines) => {
    const after = lines.map(renamed);
    const textOf = (line: Line) => (typeof line === 'string' ? line : `${line.name}:${line.value}`);
    return after.map(textOf).join() === lines.map(textOf).join() ? undefined : after;
  });
}

function isEntry(line: Line, name: string): line is Component {
  if (typeof line === 'string') return false;
  // The name of a private sequence holds a path, in which letter case matters.
  return name.startsWith('atr-') ? line.name === name : line.name.toLowerCase() === name.toLowerCase();
}

/** The context entry of a private sequence. */
export function privateEntryName(sequence: string, directory: string): string {
  return `atr-${sequence}-${directory}`;
}

/** The private sequences in a context, each with the directory of its folder. */
export function privateEntries(context: Profile): { sequence: string; directory: string; value: string }[] {
  return context.components.flatMap(({ name, value }) => {
    const [, sequence, directory] = /^atr-([^/]+)-(\/.*)$/.exec(name) ?? [];
    return sequence && directory ? [{ sequence, directory, value }] : [];
  });
}
