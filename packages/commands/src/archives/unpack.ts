import {
  chmodSync,
  createReadStream,
  linkSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { MailhouseError } from '@mailhouse/core/errors';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import type { Content } from '@mailhouse/core/posting/content';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { temporaryPath } from '@mailhouse/store/durable-file';
import { systemError, tolerate } from '@mailhouse/store/system-error';
import { createTarDecoder, type ParsedTarEntry, type TarHeader } from 'modern-tar';
import { withFile } from '../drafting/originals.ts';
import type { Session } from '../framework/session.ts';
import { type ClobberPolicy, chooseFile } from '../mime/store-file.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';

/** What undoes each conversion other than gzip's. gzip reads the format of compress too. */
const EXPANDERS = new Map(Object.entries({ compress: 'gzip -cd', bzip2: 'bzip2 -cd', lzma: 'xz -cd --format=lzma' }));
const BLOCK_BYTES = 512;
const PLAIN_TYPES = ['file', 'directory', 'symlink', 'link'];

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
    const headers = await headersIn(file);
    checkEntries(headers, directory);
    const paths = new Set(headers.flatMap(({ type, name }) => (type === 'directory' ? [] : join(directory, name))));
    const places = new Map([...paths].map((path) => [path, chooseFile(session, path, clobber)]));
    const placeOf = (name: string) => places.get(join(directory, name)) ?? join(directory, name);
    for await (const entry of entriesIn(file)) {
      const { name, type } = entry.header;
      const place = placeOf(name);
      const shown = disarmControls(place === join(directory, name) ? name : relative(directory, place)).replaceAll(
        '\n',
        '?',
      );
      try {
        // A directory that is there already keeps its mode.
        if (type === 'directory' && statOf(place)?.isDirectory()) continue;
        makeParents(directory, name);
        // With -clobber ask, the user may have named a place anywhere.
        mkdirSync(dirname(place), { recursive: true });
        if (type === 'directory') makeDirectory(place, entry.header);
        else await replaceFile(place, entry, placeOf);
      } catch (error) {
        throw systemError(`unable to unpack ${shown}`, error);
      }
      session.print(shown);
    }
  });
}

/** Whether the archive is gzipped is told by its first bytes, as senders don't always say. */
async function* entriesIn(file: string): AsyncGenerator<ParsedTarEntry> {
  const [first, second] = withFile(file, (source) => source.read(0, 2));
  const stored = createReadStream(file);
  // A failure of either stream reaches the reader of the second.
  const bytes = first === 0x1f && second === 0x8b ? pipeline(stored, createGunzip(), () => {}) : stored;
  for await (const entry of Readable.toWeb(Readable.from(refusingSparse(bytes))).pipeThrough(
    createTarDecoder({ strict: true }),
  )) {
    yield entry;
    if (!entry.body.locked) await entry.body.cancel();
  }
}

/** The library takes GNU tar's old sparse entry for a plain file, and does not tell its type. */
async function* refusingSparse(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    for (rest = Buffer.concat([rest, chunk]); rest.length >= BLOCK_BYTES; rest = rest.subarray(BLOCK_BYTES)) {
      if (rest[156] === 0x53 && rest.toString('latin1', 257, 265) === 'ustar  \0') {
        throw new MailhouseError('refused', 'nothing was unpacked, as an entry of the archive is a sparse file');
      }
    }
    yield chunk;
  }
}

async function headersIn(file: string): Promise<TarHeader[]> {
  const headers: TarHeader[] = [];
  try {
    for await (const { header } of entriesIn(file)) headers.push(header);
  } catch (error) {
    if (error instanceof MailhouseError) throw error;
    throw new MailhouseError('invalid', `the archive is damaged: ${error instanceof Error ? error.message : error}`);
  }
  return headers;
}

/** A link that the check of names has missed, as on a file system that ignores case, fails here and is not followed. */
function makeParents(directory: string, name: string): void {
  let path = directory;
  for (const parent of namesIn(name).slice(0, -1)) {
    path = join(path, parent);
    if (!statOf(path)?.isDirectory()) mkdirSync(path);
  }
}

function makeDirectory(path: string, { mode = 0o755 }: TarHeader): void {
  mkdirSync(path, 0o700);
  // Its entries are yet to be written.
  setMode(path, mode | 0o700);
}

/** The library's own unpacking is not used, as it changes names that hold a backslash after they have been checked. */
async function replaceFile(path: string, { header, body }: ParsedTarEntry, placeOf: (name: string) => string) {
  const { type, linkname = '', mode = 0o644, mtime } = header;
  // A rename follows no link that is there, and leaves the old file whole if the new one can't be written.
  const temporary = temporaryPath(dirname(path));
  try {
    if (type === 'link') linkSync(placeOf(linkname), temporary);
    else if (type === 'symlink') symlinkSync(linkname, temporary);
    else {
      await writeFile(temporary, body, { flag: 'wx', mode: 0o600 });
      setMode(temporary, mode);
    }
    if (type !== 'link' && mtime && !Number.isNaN(mtime.getTime())) lutimesSync(temporary, mtime, mtime);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Without set-id bits. File systems such as FAT have no modes. */
const setMode = (path: string, mode: number) => tolerate(['EPERM', 'ENOTSUP'], () => chmodSync(path, mode & 0o777));
const statOf = (path: string) => tolerate(['ENOENT', 'ENOTDIR'], () => lstatSync(path));
const namesIn = (path: string) => path.split('/').filter((name) => name !== '' && name !== '.');

function checkEntries(entries: readonly TarHeader[], directory: string): void {
  const links = new Set(entries.flatMap(({ type, name }) => (type === 'symlink' ? namesIn(name).join('/') : [])));
  const isLink = (path: string) => links.has(path) || statOf(join(directory, path))?.isSymbolicLink();
  const pathFault = (path: string) => {
    const names = namesIn(path);
    if (path.startsWith('/')) return 'is an absolute path';
    if (path.includes('\0')) return 'has a NUL in it';
    if (names.includes('..')) return 'has ".." in it';
    return names.some((_, at) => at > 0 && isLink(names.slice(0, at).join('/'))) ? 'lies behind a link' : undefined;
  };
  const linkFault = ({ name: path, type, linkname: linkpath = '' }: TarHeader) => {
    if (type === 'link') return pathFault(linkpath) ?? (isLink(namesIn(linkpath).join('/')) ? 'is a link' : undefined);
    // After a name, ".." may climb out of wherever another link has led.
    const climbs = namesIn(linkpath).lastIndexOf('..') + 1;
    const isInside =
      climbs < namesIn(path).length &&
      namesIn(linkpath)
        .slice(0, climbs)
        .every((name) => name === '..');
    return isInside && /^[^/\0][^\0]*$/.test(linkpath) ? undefined : 'leads out';
  };
  for (const entry of entries) {
    const { name: path, type = 'file', linkname: linkpath, pax = {} } = entry;
    const link = type.endsWith('link') ? linkFault(entry) : undefined;
    const special = PLAIN_TYPES.includes(type) ? undefined : 'is no file, directory or link';
    // The library would give a sparse file's map and pieces as its content.
    const sparse = Object.keys(pax).some((key) => key.startsWith('GNU.sparse.')) ? 'is a sparse file' : undefined;
    const unnamed = type !== 'directory' && namesIn(path).length === 0 ? 'has no name' : undefined;
    const fault =
      pathFault(path) ?? special ?? sparse ?? unnamed ?? (link && `is a link to ${linkpath}, which ${link}`);
    if (fault) throw new MailhouseError('refused', `nothing was unpacked, as the archive's entry ${path} ${fault}`);
  }
}
