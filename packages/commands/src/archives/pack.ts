import { Stats } from 'node:fs';
import { Readable } from 'node:stream';
import type { Parameter } from '@mailhouse/core/mime/parameters';
import { create } from 'tar';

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
  /** False gives a bare tar archive. */
  gzip?: boolean;
  /** Is told the name of each entry. */
  onEntry?: (name: string) => void;
  /** Is told of each pipe, socket or device, which is left out. */
  onSkipped?: (name: string) => void;
}

/** A gzipped tar archive of `names`, which are relative to `directory`. Symbolic links are stored, not followed. */
export function packArchive(directory: string, names: readonly string[], options: PackOptions = {}): Readable {
  const { gzip = true, onEntry, onSkipped } = options;
  // To tar, a name that starts with "@" is an archive to copy from.
  const paths = names.map((name) => name.replace(/^@/, './@'));
  const onWriteEntry = (entry: { path: string }) => {
    // As tar(1) does, so that the archive can be unpacked.
    entry.path = entry.path.replace(/^(?:.*\/)?\.\.(?:\/|$)/s, '') || './';
    onEntry?.(entry.path);
  };
  const filter = (path: string, stats: object) => {
    const isPlain = stats instanceof Stats && (stats.isFile() || stats.isDirectory() || stats.isSymbolicLink());
    if (!isPlain) onSkipped?.(path);
    // node-tar loses its place among some hard links and ends the archive early, so each name is packed as a file.
    if (isPlain) stats.nlink = 1;
    return isPlain;
  };
  return Readable.from(create({ cwd: directory, gzip, filter, onWriteEntry }, paths));
}
