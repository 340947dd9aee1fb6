import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Parameter } from '@mailhouse/core/mime/parameters';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { type TarEntry, tarArchive } from '@mailhouse/store/export/tar-archive';
import { openMessageFile } from '@mailhouse/store/message-file';
import { errorCode, systemError } from '@mailhouse/store/system-error';

/** The ways to compress an archive, each with the command that undoes it. */
export const COMPRESSIONS = {
  gzip: 'gzip -cd',
  bzip2: 'bzcat',
  compress: 'uncompress -c',
  lzma: 'lzma -cd',
  none: 'cat',
} as const;
export type Compression = keyof typeof COMPRESSIONS;

/** How sendfiles labels its archive. With a `content`, this is an Attachment. */
export function archiveLabel(compression: Compression = 'gzip') {
  const parameters: Parameter[] = [{ name: 'type', value: 'tar' }];
  if (compression !== 'none') parameters.push({ name: 'conversions', value: compression });
  const comment = `extract with ${COMPRESSIONS[compression]} | tar xvpf -`;
  return { type: 'application/octet-stream', parameters, comment };
}

interface PackOptions {
  /** Is told the name of each entry. */
  onEntry?: (name: string) => void;
  /** Is told of each pipe, socket or device, which is left out. */
  onSkipped?: (name: string) => void;
}

/**
 * A tar archive of `names`, which are relative to `directory`. Symbolic links are stored, not followed. Each name of a
 * file with hard links is packed as a file, so that the recipient's copies are independent.
 */
export function packArchive(
  directory: string,
  names: readonly string[],
  options: PackOptions = {},
): AsyncIterable<Uint8Array> {
  const { onEntry, onSkipped } = options;

  function* entries(given: string): Generator<TarEntry> {
    const path = resolve(directory, given);
    const stats = reading(given, () => lstatSync(path));
    const label = (name: string) => {
      // As tar(1) does, so that the archive can be unpacked.
      const inside = name.replace(/^(?:.*\/)?\.\.(?:\/|$)/s, '').replace(/^\/+/, '') || './';
      onEntry?.(inside);
      return { name: inside, mode: stats.mode & 0o7777, mtime: stats.mtime };
    };
    if (stats.isSymbolicLink()) {
      yield { ...label(given), type: 'symlink', linkname: reading(given, () => readlinkSync(path)) };
    } else if (stats.isDirectory()) {
      const prefix = given.endsWith('/') ? given : `${given}/`;
      yield { ...label(prefix), type: 'directory' };
      for (const child of reading(given, () => readdirSync(path))) yield* entries(prefix + child);
    } else if (stats.isFile()) {
      const content = openMessageFile(path, disarmControls(given));
      try {
        yield { ...label(given), type: 'file', content };
      } finally {
        content.close();
      }
    } else onSkipped?.(given);
  }

  function* all(): Generator<TarEntry> {
    // A mistyped name is told before the long work on the others.
    for (const name of names) reading(name, () => lstatSync(resolve(directory, name)));
    for (const name of names) yield* entries(name.replace(/(?<=[^/])\/+$/, ''));
  }

  return tarArchive(all());
}

function reading<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const shown = disarmControls(name);
    // Node finds no file whose name has a byte that is not UTF-8: U+FFFD from a directory, a surrogate from an argument.
    if (errorCode(error) !== 'ENOENT' || !/[\ufffd\p{Cs}]/u.test(name))
      throw systemError(`unable to read ${shown}`, error);
    throw new MailhouseError(
      'invalid',
      `the name of ${shown} is not UTF-8; rename it, or send a tar archive of your own`,
    );
  }
}
