import { basename, dirname, join, resolve } from 'node:path';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import { type Part, partFilename } from '@mailhouse/core/mime/part';
import { folderName } from '../framework/folder-names.ts';
import type { Session } from '../framework/session.ts';
import type { MimeMessage } from './messages.ts';
import type { MimeSettings } from './settings.ts';
import { expandCommand, type ShellCommand } from './shell-template.ts';

export type StoreTarget =
  | { kind: 'output' }
  | { kind: 'file'; path: string }
  | { kind: 'folder'; folder: string }
  | { kind: 'command'; command: ShellCommand; template: string; directory: string };

export interface TargetOptions {
  session: Session;
  settings: MimeSettings;
  auto: boolean;
  outfile: string | undefined;
  /** What `+` and `@` stand for: as in nmh, the folder that was current before this command. */
  currentFolder: string;
}

/** A name from mail may only be that of a plain, visible file in the storage directory. */
const UNSAFE_NAME = /^[.|!]|^-$|[%/\p{Cc}]/u;

const ARCHIVE_SUFFIXES = new Map([
  ['gzip', '.gz'],
  ['compress', '.Z'],
]);

/** As sendfiles labels one. */
export function isArchive({ type, parameters }: Part): boolean {
  return type === 'application/octet-stream' && parameterValue(parameters, 'type')?.toLowerCase() === 'tar';
}

function templateFor(settings: MimeSettings, part: Part): string {
  const parameter = (name: string) => parameterValue(part.parameters, name)?.toLowerCase();
  if (isArchive(part)) {
    return `%m%P.tar${ARCHIVE_SUFFIXES.get(parameter('conversions') ?? parameter('x-conversions') ?? '') ?? ''}`;
  }
  return settings.forType('mhstore-store', part) ?? (part.type.startsWith('message/') ? '+' : '%m%P.%s');
}

function storageDirectory(session: Session, settings: MimeSettings, { path, folder }: MimeMessage): string {
  const storage = settings.get('nmh-storage');
  const isFromFolder = storage !== undefined && path !== undefined && folder !== undefined;
  return session.host.resolvePath(isFromFolder ? resolve(dirname(path), storage) : (storage ?? '.'));
}

/** Where a part goes: by -outfile, by its own name with -auto, or by the profile's template for its type. */
export function storeTarget(options: TargetOptions, message: MimeMessage, part: Part, number: string): StoreTarget {
  const { session, settings, outfile } = options;
  if (outfile === '-') return { kind: 'output' };
  if (outfile !== undefined) return { kind: 'file', path: session.host.resolvePath(outfile) };
  const directory = storageDirectory(session, settings, message);
  const ownName = options.auto ? partFilename(part) : undefined;
  if (ownName && !UNSAFE_NAME.test(ownName)) return { kind: 'file', path: resolve(directory, ownName) };

  const template = templateFor(settings, part);
  if (template === '-') return { kind: 'output' };
  if (template === '+') return { kind: 'folder', folder: options.currentFolder };
  if (template.startsWith('@')) return { kind: 'folder', folder: join(options.currentFolder, template.slice(1)) };
  if (template.startsWith('+')) return { kind: 'folder', folder: folderName(session, template) };
  // A type of `..` must not name a directory.
  const [type = '', subtype = ''] = part.type.split('/').map((name) => name.replace(/^\./, '_'));
  const escapes: Record<string, string> = {
    m: basename(message.name),
    P: number && `.${number}`,
    p: number,
    t: type,
    s: subtype,
    '%': '%',
  };
  if (/^[|!]/.test(template)) {
    const parameters = part.parameters.map(({ name, value }) => `${name}=${value}`);
    const command = expandCommand(template.slice(1), (code) => (code === 'a' ? parameters : escapes[code]));
    return { kind: 'command', command, template: template.slice(1).trim(), directory };
  }
  const name = template.replace(/%(.)/g, (written, code: string) => escapes[code] ?? written);
  return { kind: 'file', path: resolve(directory, name) };
}
