import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { MailhouseError, SourceError } from '@mailhouse/core/errors';
import { type Profile, parseProfile } from '@mailhouse/core/profile/profile';
import type { FollowedFolder } from './folder-excerpt.ts';
import { attempt, tolerate } from './system-error.ts';
import { readTextFile } from './text-file.ts';

/** An MH mail directory with its profile. */
export interface Tree {
  readonly root: string;
  readonly profilePath: string;
  readonly contextPath: string;
  readonly profile: Profile;
  /** Refuses any path outside `root`, sees public sequences only, and leaves the context and `cur` alone. */
  readonly confined: boolean;
  /** For a confined tree: what stands in for the context and for `cur`. */
  readonly device?: DeviceContext;
  /** For a confined tree: the folders that an index follows, by name. A small change to one need not list it. */
  readonly followed?: Map<string, FollowedFolder>;
}

/** The place in a tree that one browser keeps for itself. */
export interface DeviceContext {
  /** The entries of its context. */
  readonly entries: Map<string, string>;
  /** Its current message, by folder. */
  readonly cur: Map<string, number>;
}

interface TreeOptions {
  /** What a relative Path is relative to. */
  home: string;
  confined: boolean;
  /** The value of MHCONTEXT. */
  context?: string | undefined;
}

/** Reads the profile and writes nothing. The mail directory need not exist yet. */
export function openTree(profilePath: string, { home, confined, context }: TreeOptions): Tree {
  const text = readTextFile(profilePath);
  if (text === undefined) throw new MailhouseError('missing', `there is no profile at ${profilePath}`);
  const profile = parseProfile(text, profilePath);
  const path = profile.get('Path');
  if (!path) {
    throw new SourceError({ file: profilePath, line: 1 }, 'no Path entry names the mail directory; add "Path: Mail"');
  }
  const root = resolve(home, path);
  const contextPath = resolve(root, context || profile.get('context') || 'context');
  return { root, profilePath, contextPath, profile, confined, ...(confined && { followed: new Map() }) };
}

/** The directory of a folder, named relative to the mail directory or, unless confined, absolutely. */
export function folderPath(tree: Tree, folder: string): string {
  // A line break would add an entry to the context.
  if (/[\0\r\n]/.test(folder)) throw new MailhouseError('invalid', `bad folder name ${JSON.stringify(folder)}`);
  // Node would open, or make, a directory of another name.
  if (/\p{Cs}/u.test(folder)) throw new MailhouseError('invalid', `bad folder name ${folder}: it is not UTF-8`);
  if (tree.confined && (isAbsolute(folder) || folder.split('/').includes('..'))) throw outside(`+${folder}`);
  if (isAbsolute(folder)) return folder;
  return confine(tree, folder === '' ? tree.root : `${tree.root}/${folder}`);
}

/** Gives `path` back, unless the tree is confined and the path, with symbolic links resolved, leaves it. */
export function confine(tree: Tree, path: string): string {
  if (!tree.confined) return path;
  const name = path.startsWith(`${tree.root}/`) ? path.slice(tree.root.length + 1) : basename(path);
  const resolved = (each: string) => attempt(`unable to reach ${name}`, () => realPath(each));
  const real = resolved(path);
  // No part of a real path is a link, so a root that starts one is real too.
  const root = real?.startsWith(`${tree.root}/`) ? tree.root : resolved(tree.root);
  if (root === undefined || real === undefined || !`${real}/`.startsWith(`${root}/`)) throw outside(name);
  return path;
}

/** Where `path` is or would be made. Undefined behind a dangling link, which could come to point anywhere. */
function realPath(path: string): string | undefined {
  const absent = ['ENOENT', 'ENOTDIR'];
  const real = tolerate(absent, () => realpathSync.native(path));
  if (real !== undefined) return real;
  if (tolerate(absent, () => lstatSync(path))?.isSymbolicLink()) return undefined;
  const parent = realPath(dirname(path));
  return parent && join(parent, basename(path));
}

function outside(name: string): MailhouseError {
  return new MailhouseError('refused', `${name} is outside the mail directory`);
}

/** The mode for new messages or folders. */
export function protection(tree: Tree, entry: 'Msg-Protect' | 'Folder-Protect'): number {
  const value = tree.profile.get(entry);
  if (!value) return entry === 'Msg-Protect' ? 0o600 : 0o700;
  if (/^0*[0-7]{1,4}$/.test(value)) return Number.parseInt(value, 8);
  throw new MailhouseError('invalid', `${tree.profilePath}: ${entry} must be an octal mode, not "${value}"`);
}
