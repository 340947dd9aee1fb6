import { randomBytes } from 'node:crypto';
import { createWriteStream, mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory, temporaryPath } from '@mailhouse/store/durable-file';
import { errorCode, systemError } from '@mailhouse/store/system-error';
import { confine, type Tree } from '@mailhouse/store/tree';
import { ATTACHMENT_ID, type Attachment } from './web-draft.ts';

// A draft's attachments lie in the tree, each as .attachments/ID/NAME, and the draft names them in
// Attach: fields. So the terminal's `send` finds them too.

const DIRECTORY = '.attachments';
const OWN_PATH = new RegExp(`/\\${DIRECTORY}/(${ATTACHMENT_ID.source})/([^/]+)$`);
const NAME_BYTES = 200;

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
  return confine(tree, join(tree.root, DIRECTORY, id, safeName(name)));
}

/** The attachment that an Attach: field names, if it is one of ours. The tree may have moved since it was written. */
export function attachmentAt(tree: Tree, path: string): Attachment | undefined {
  const [, id, name] = OWN_PATH.exec(path) ?? [];
  if (!id || !name) return undefined;
  return { id, name, size: statSync(attachmentPath(tree, { id, name }), { throwIfNoEntry: false })?.size ?? -1 };
}

/** Whether it was packed from a folder, and so goes as `sendfiles` sends one. */
export const isArchive = ({ id }: Attachment) => id.startsWith('tar-');

/** The file has its name only once it is whole. */
export async function storeAttachment(
  tree: Tree,
  { id = randomBytes(8).toString('hex'), name }: { id?: string; name: string },
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<Attachment> {
  const path = attachmentPath(tree, { id, name });
  const temporary = temporaryPath(dirname(path));
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    await pipeline(content, createWriteStream(temporary, { flags: 'wx', mode: 0o600, flush: true }));
    renameSync(temporary, path);
    for (const directory of [dirname(path), dirname(dirname(path))]) syncDirectory(directory);
    return { id, name: basename(path), size: statSync(path).size };
  } catch (cause) {
    rmSync(temporary, { force: true });
    if (errorCode(cause)) throw systemError('The attachment could not be stored', cause);
    if (cause instanceof MailhouseError || !(cause instanceof Error)) throw cause;
    throw new MailhouseError('system', `The attachment could not be stored: ${cause.message}`, { cause });
  }
}

const directoryOf = (tree: Tree, id = '') => confine(tree, join(tree.root, DIRECTORY, id));

/** Notes that a draft still has these. */
export function keepAttachments(tree: Tree, attachments: readonly Attachment[]): void {
  const now = new Date();
  for (const { id } of attachments) {
    if (statSync(directoryOf(tree, id), { throwIfNoEntry: false })) utimesSync(directoryOf(tree, id), now, now);
  }
}

/** The ids of the attachments that no draft has been saved with since `time`. */
export function attachmentsIdleSince(tree: Tree, time: number): string[] {
  if (!statSync(directoryOf(tree), { throwIfNoEntry: false })) return [];
  return readdirSync(directoryOf(tree)).filter(
    (id) => ATTACHMENT_ID.exec(id)?.[0] === id && statSync(directoryOf(tree, id)).mtimeMs < time,
  );
}

export function removeAttachment(tree: Tree, id: string): void {
  rmSync(directoryOf(tree, id), { recursive: true, force: true });
}

export function attachmentBytes(tree: Tree): number {
  const directory = directoryOf(tree);
  if (!statSync(directory, { throwIfNoEntry: false })) return 0;
  return readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(directory, name), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0);
}
