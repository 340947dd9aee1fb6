import { randomBytes } from 'node:crypto';
import {
  createWriteStream,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { fieldValues, readHeader, unfold } from '@mailhouse/core/message/header';
import { BLOCK_BYTES, fileBytes } from '@mailhouse/store/disk-cost';
import { syncDirectory, temporaryPath } from '@mailhouse/store/durable-file';
import { UNREACHABLE } from '@mailhouse/store/folders';
import { openMessage } from '@mailhouse/store/message-file';
import { errorCode, systemError, tolerate } from '@mailhouse/store/system-error';
import { confine, type Tree } from '@mailhouse/store/tree';
import type { Place } from '../index/examine.ts';
import { statOf } from '../index/stamp.ts';
import type { Claim } from '../quota/claim.ts';
import { ATTACHMENT_ID, type Attachment } from './web-draft.ts';

// A draft's attachments lie in the tree, each as .attachments/ID/NAME, and the draft names them in
// Attach: fields. So the terminal's `send` finds them too.

export const ATTACHMENTS = '.attachments';
const OWN_PATH = new RegExp(`/\\${ATTACHMENTS}/(${ATTACHMENT_ID.source})/([^/]+)$`);
const NAME_BYTES = 200;

type Content = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** nmh hands an attachment's path to a shell, so a name holds nothing that could end its quotes. */
function safeName(name: string): string {
  const safe = name
    .replaceAll("'", '’')
    .replaceAll('"', '”')
    .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\$`]/gu, '_')
    .trim();
  const characters = [...safe];
  // The end holds the extension.
  while (Buffer.byteLength(characters.join('')) > NAME_BYTES) characters.splice(0, Math.ceil(characters.length / 10));
  const short = characters.join('').trim();
  return /^\.*$/.test(short) ? 'attachment' : short;
}

export function attachmentPath(tree: Tree, { id, name }: Pick<Attachment, 'id' | 'name'>): string {
  return confine(tree, join(tree.root, ATTACHMENTS, id, safeName(name)));
}

/** The attachment that an Attach: field names, if it is one of ours. The tree may have moved since it was written. */
export function attachmentAt(tree: Tree, path: string): Attachment | undefined {
  const [, id, name] = OWN_PATH.exec(path) ?? [];
  if (!id || !name) return undefined;
  return { id, name, size: statSync(attachmentPath(tree, { id, name }), { throwIfNoEntry: false })?.size ?? -1 };
}

/** The ids of a message's attachments. Undefined if it has left its place. */
export function attachmentsOf(tree: Tree, { folder, number }: Place): string[] | undefined {
  try {
    const file = openMessage(tree, folder, number);
    try {
      return fieldValues(readHeader(file), 'attach').flatMap((path) => OWN_PATH.exec(unfold(path))?.[1] ?? []);
    } finally {
      file.close();
    }
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    // One that is there and can't be read can't be sent either.
    return statOf(`${tree.root}/${folder}/${number}`) ? [] : undefined;
  }
}

/** Whether it was packed from a folder, and so goes as `sendfiles` sends one. */
export const isArchive = ({ id }: Attachment) => id.startsWith('tar-');

/** Takes room ahead of each piece. */
async function* claimed(content: Content, claim: Claim, announced: number): AsyncGenerator<Uint8Array> {
  let [size, taken] = [0, fileBytes(announced)];
  for await (const piece of content) {
    size += piece.length;
    await claim.take(fileBytes(size) - taken);
    taken = Math.max(taken, fileBytes(size));
    yield piece;
  }
}

/** The file has its name only once it is whole. The caller releases the claim. */
export async function storeAttachment(
  tree: Tree,
  { id = randomBytes(8).toString('hex'), name, size = 0 }: { id?: string; name: string; size?: number },
  content: Content,
  claim: Claim,
): Promise<Attachment> {
  const path = attachmentPath(tree, { id, name });
  const temporary = temporaryPath(dirname(path));
  // Two directories may have to be made for it.
  await claim.take(fileBytes(size) + 2 * BLOCK_BYTES);
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    await pipeline(
      claimed(content, claim, size),
      createWriteStream(temporary, { flags: 'wx', mode: 0o600, flush: true }),
    );
    renameSync(temporary, path);
    for (const directory of [dirname(path), dirname(dirname(path))]) syncDirectory(directory);
    // The usage of a tree is measured again where a directory's time has moved.
    tolerate(['EPERM'], () => utimesSync(directoryOf(tree), new Date(), new Date()));
    return { id, name: basename(path), size: statSync(path).size };
  } catch (cause) {
    rmSync(temporary, { force: true });
    tolerate(['ENOENT', 'ENOTEMPTY', 'ENOTDIR', 'EACCES'], () => rmdirSync(dirname(path)));
    if (errorCode(cause)) throw systemError('The attachment could not be stored', cause);
    if (cause instanceof MailhouseError || !(cause instanceof Error)) throw cause;
    throw new MailhouseError('system', `The attachment could not be stored: ${cause.message}`, { cause });
  }
}

const directoryOf = (tree: Tree, id = '') => confine(tree, join(tree.root, ATTACHMENTS, id));

/** Notes when a draft last had these. */
export function markKept(tree: Tree, ids: readonly string[], time = Date.now()): void {
  for (const id of ids) tolerate(['ENOENT'], () => utimesSync(directoryOf(tree, id), new Date(time), new Date(time)));
}

/** When it was uploaded, or a draft was last saved with it. */
export function keptAt(tree: Tree, id: string): number {
  return Math.floor(statSync(directoryOf(tree, id), { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
}

export function attachmentIds(tree: Tree): string[] {
  const names = tolerate(UNREACHABLE, () => readdirSync(join(tree.root, ATTACHMENTS))) ?? [];
  return names.filter((id) => ATTACHMENT_ID.exec(id)?.[0] === id);
}

export function removeAttachment(tree: Tree, id: string): void {
  rmSync(directoryOf(tree, id), { recursive: true, force: true });
}
