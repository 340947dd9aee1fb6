import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { type Header, readHeader } from '@mailhouse/core/message/header';
import { chunksOf } from '@mailhouse/store/durable-file';
import { type MessageFile, messagePath, openMessageFile } from '@mailhouse/store/message-file';
import { type Selection, selectMessages } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';

/** The messages that a draft is about. */
export interface Originals {
  paths: string[];
  /** Of the first. */
  path: string;
  header: Header;
  /** Absent for a file outside any folder. */
  selection?: Selection;
}

interface Operands {
  folders: readonly string[];
  words: readonly string[];
}

/** The messages that the command line names, or else `file`. Changes nothing. */
export async function findOriginals(session: Session, args: Operands, file?: string): Promise<Originals> {
  if (file !== undefined && args.folders.length + args.words.length > 0) {
    throw new MailhouseError('invalid', "can't mix files and folders/msgs");
  }
  const selection = file === undefined ? await selectMessages(session, args, 'cur') : undefined;
  const paths = selection
    ? selection.numbers.map((number) => messagePath(session.tree, selection.folder.name, number))
    : [session.host.resolvePath(file ?? '')];
  const [path = ''] = paths;
  const header = withFile(path, readHeader);
  if (header.warning) session.warn(`${path}: ${header.warning}, continuing...`);
  return { paths, path, header, selection };
}

/** The same, for a command that takes one message. */
export async function findOriginal(session: Session, args: Operands, file?: string): Promise<Originals> {
  const originals = args.words.length > 1 ? undefined : await findOriginals(session, args, file);
  if (originals?.paths.length !== 1) throw new MailhouseError('invalid', 'only one message at a time!');
  return originals;
}

export function withFile<T>(path: string, read: (file: MessageFile) => T): T {
  const file = openMessageFile(path);
  try {
    return read(file);
  } finally {
    file.close();
  }
}

export function* fileChunks(path: string, view = (file: ByteSource) => file): Generator<Uint8Array> {
  const file = openMessageFile(path);
  try {
    yield* chunksOf(view(file));
  } finally {
    file.close();
  }
}

/** The line that has mhbuild attach the messages. */
export function forwardDirective(description: string, { folder, numbers }: Selection): string {
  return `#forw [${description}] +${folder.path} ${numbers.join(' ')}\n`;
}
