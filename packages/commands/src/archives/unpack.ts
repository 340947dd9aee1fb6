import { lstatSync } from 'node:fs';
import { join, relative } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import type { Content } from '@mailhouse/core/posting/content';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { tolerate } from '@mailhouse/store/system-error';
import { extract, list, type ReadEntry } from 'tar';
import type { Session } from '../framework/session.ts';
import { type ClobberPolicy, chooseFile } from '../mime/store-file.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';

type Entry = Pick<ReadEntry, 'path' | 'type' | 'linkpath'>;

/** What undoes each conversion that tar does not know by itself. gzip reads the format of compress too. */
const EXPANDERS = new Map(Object.entries({ compress: 'gzip -cd', bzip2: 'bzip2 -cd', lzma: 'xz -cd --format=lzma' }));
const PLAIN_TYPES = ['File', 'OldFile', 'ContiguousFile', 'Directory', 'SymbolicLink', 'Link'];
/** A file of zeros shrinks more than tar would otherwise believe. */
const READING = { sync: true, strict: true, maxDecompressionRatio: Number.POSITIVE_INFINITY } as const;

/** Unpacks a sendfiles archive below the current directory. If any entry is unsafe, none is written. */
export function unpackArchive(session: Session, part: Part, content: Content, clobber: ClobberPolicy): Promise<void> {
  const { host } = session;
  const directory = host.resolvePath('.');
  return withTemporaryFiles(session, async (write) => {
    const conversion =
      parameterValue(part.parameters, 'conversions') ?? parameterValue(part.parameters, 'x-conversions');
    const expander = EXPANDERS.get(conversion?.toLowerCase() ?? '');
    const packed = write(content);
    const file = expander ? write([]) : packed;
    if (expander && (await host.run(['/bin/sh', '-c', `${expander} <"$0" >"$1"`, packed, file])).status !== 0) {
      throw new MailhouseError('invalid', `"${expander}" could not expand the archive`);
    }
    const entries: Entry[] = [];
    const note = ({ path, type, linkpath }: ReadEntry) => entries.push({ path, type, linkpath });
    withTar('the archive is damaged', () => list({ ...READING, file, onReadEntry: note }));
    checkEntries(entries, directory);
    const files = entries.filter(({ type }) => type !== 'Directory');
    const places = new Map(files.map(({ path }) => [path, chooseFile(session, join(directory, path), clobber)]));
    const placeOf = (path: string) => {
      const place = places.get(path);
      return place === undefined || place === join(directory, path) ? path : relative(directory, place);
    };
    withTar('unable to unpack the archive', () =>
      extract({
        ...READING,
        file,
        cwd: directory,
        preserveOwner: false,
        chmod: true,
        processUmask: 0,
        // A directory that is there already keeps its mode.
        filter: (path) => places.has(path) || !statOf(join(directory, path))?.isDirectory(),
        onReadEntry(entry) {
          if (entry.mode !== undefined) entry.mode &= 0o777;
          if (entry.type === 'Link' && entry.linkpath) entry.linkpath = placeOf(entry.linkpath);
          entry.path = placeOf(entry.path);
          session.print(disarmControls(entry.path).replaceAll('\n', '?'));
        },
      }),
    );
  });
}

function withTar(failure: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new MailhouseError('invalid', `${failure}: ${error instanceof Error ? error.message : error}`);
  }
}

const statOf = (path: string) => tolerate(['ENOENT', 'ENOTDIR'], () => lstatSync(path));
const namesIn = (path: string) => path.split('/').filter((name) => name !== '' && name !== '.');

function checkEntries(entries: readonly Entry[], directory: string): void {
  const links = new Set(entries.flatMap(({ type, path }) => (type === 'SymbolicLink' ? namesIn(path).join('/') : [])));
  const isLink = (path: string) => links.has(path) || statOf(join(directory, path))?.isSymbolicLink();
  const pathFault = (path: string) => {
    const names = namesIn(path);
    if (path.startsWith('/')) return 'is an absolute path';
    if (names.includes('..')) return 'has ".." in it';
    return names.some((_, at) => at > 0 && isLink(names.slice(0, at).join('/'))) ? 'lies behind a link' : undefined;
  };
  const linkFault = ({ path, type, linkpath = '' }: Entry) => {
    if (type === 'Link') return pathFault(linkpath) ?? (isLink(namesIn(linkpath).join('/')) ? 'is a link' : undefined);
    // After a name, ".." may climb out of wherever another link has led.
    const climbs = namesIn(linkpath).lastIndexOf('..') + 1;
    const isInside =
      climbs < namesIn(path).length &&
      namesIn(linkpath)
        .slice(0, climbs)
        .every((name) => name === '..');
    return isInside && !linkpath.startsWith('/') ? undefined : 'leads out';
  };
  for (const entry of entries) {
    const { path, type, linkpath } = entry;
    const link = type.endsWith('Link') ? linkFault(entry) : undefined;
    const special = PLAIN_TYPES.includes(type) ? undefined : 'is no file, directory or link';
    const fault = pathFault(path) ?? special ?? (link && `is a link to ${linkpath}, which ${link}`);
    if (fault) throw new MailhouseError('refused', `nothing was unpacked, as the archive's entry ${path} ${fault}`);
  }
}
