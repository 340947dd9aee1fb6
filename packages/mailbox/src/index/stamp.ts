import { hash } from 'node:crypto';
import { lstatSync, type Stats, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { type Digest, type Key, suffixedKey } from '@mailhouse/core/message/key';

const TAG_LENGTH = 10;

/** Stats that never throw. A link that leads nowhere stands for itself. */
export function statOf(path: string): Stats | undefined {
  for (const stat of [statSync, lstatSync]) {
    try {
      const stats = stat(path, { throwIfNoEntry: false });
      if (stats) return stats;
    } catch {
      // A loop of links, or a directory that can't be searched.
    }
  }
  return undefined;
}

/** Without statx(2), Node gives the time of a file's last change as that of its birth. */
const tellsBirths = ['/', '/proc', tmpdir()].map(statOf).some((stats) => stats?.birthtimeMs !== stats?.ctimeMs);

/** Changes whenever the file does. */
export function stampOf(stats: Stats | undefined): string {
  if (!stats) return '';
  return `${stats.ino}:${tellsBirths ? stats.birthtimeMs : 0}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** Times are in milliseconds. `born` is 0 on a file system that does not record it. */
export function readStamp(stamp: string) {
  const [inode = '', ...numbers] = stamp.split(':');
  const [born = 0, size = 0, modified = 0, changed = 0] = numbers.map(Number);
  return { inode, born, size, modified, changed };
}

/** Whether no more than the file's links or permissions changed between two stamps. */
export function isUnwritten(stamp: string, other: string): boolean {
  return stamp.slice(0, stamp.lastIndexOf(':')) === other.slice(0, other.lastIndexOf(':'));
}

/** Whether the file was there at a time. */
export function existedAt(stamp: string, time: number): boolean {
  const { born, modified } = readStamp(stamp);
  return Math.floor(born || modified) <= time;
}

/** Whether the file may have been given the time of an older one, as by a restore or a refile to another disk. */
export function mayBeCopy(stamp: string): boolean {
  const { born, modified, changed } = readStamp(stamp);
  return (born || changed) > modified;
}

/** Names a directory for as long as it lives, under any name. A restored copy is another. */
export function directoryName(path: string): string | null {
  const stats = statOf(path);
  if (!stats?.isDirectory()) return null;
  const { inode, born } = readStamp(stampOf(stats));
  return `${inode}:${born}`;
}

/** A short name for a text, as it can stand in a key. */
export function tagOf(text: string): string {
  return hash('sha256', text, 'buffer').readUIntBE(0, 6).toString(36).padStart(TAG_LENGTH, '0');
}

/** Names a file, whatever its path. A freed inode number is soon given out again, so it counts only with a time. */
export function fileTag(stamp: string): string {
  const { inode, born, modified } = readStamp(stamp);
  return tagOf(`${inode} ${born || modified}`);
}

/** A key that any index can follow to one file among twins. `further` tells its links apart. */
export function fileKey(digest: Digest, stamp: string, further = ''): Key {
  return suffixedKey(digest, fileTag(stamp) + further);
}
