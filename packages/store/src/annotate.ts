import { utimesSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { chunksOf } from './durable-file.ts';
import type { Folder } from './folder.ts';
import { changeFolder } from './folder-access.ts';
import { replaceFile, rewriteMessage } from './journal/rewrite.ts';
import { messagePath, openMessageFile } from './message-file.ts';
import type { Verified } from './remove.ts';
import { attempt } from './system-error.ts';
import type { Tree } from './tree.ts';

interface Annotation {
  field: string;
  /** Each becomes one `field: line`. */
  lines: readonly string[];
}

/** Puts `text` in place of the bytes from `start` up to `end`. */
interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Gives the splices for a message, in order and not overlapping. */
export type HeaderEdit = (message: ByteSource) => Splice[];

interface EditOptions {
  /** False replaces the file, so that its other links do not change, and keeps the old one with a comma. */
  inPlace?: boolean | undefined;
  preserveTimes?: boolean | undefined;
}

/** Adds the annotation at the top of a message, in place. Gives false if `verify` left the message out. */
export async function annotateMessage(
  tree: Tree,
  folder: string,
  number: number,
  annotation: Annotation,
  { verify, ...options }: Verified & EditOptions = {},
): Promise<boolean> {
  const edit = annotationEdit(annotation);
  return changeFolder(
    tree,
    folder,
    (locked) => {
      if (verify?.(number) === false) return false;
      editMessage(tree, locked, number, edit, options);
      return true;
    },
    [number],
  );
}

export function checkFieldName(field: string): void {
  if (!/^[A-Za-z0-9-]+$/.test(field)) {
    throw new MailhouseError('invalid', `invalid component name ${field}`);
  }
}

/** The edit that adds an annotation at the offset that `place` gives: the top, by default. */
export function annotationEdit({ field, lines }: Annotation, place?: (message: ByteSource) => number): HeaderEdit {
  checkFieldName(field);
  return (message) => {
    const head = Buffer.from(message.read(0, 1000));
    const lineEnd = head[head.indexOf('\n') - 1] === 0x0d ? '\r\n' : '\n';
    const top = head.toString('latin1').startsWith('\xef\xbb\xbf') ? 3 : 0;
    const start = Math.max(place?.(message) ?? 0, top);
    const isMidLine = start > top && message.read(start - 1, start)[0] !== 0x0a;
    // A line break in a line must not start a field of its own.
    const fields = lines.flatMap((line) => line.split(/\r\n?|\n/)).map((line) => `${field}: ${line}${lineEnd}`);
    return fields.length > 0 ? [{ start, end: start, text: (isMidLine ? lineEnd : '') + fields.join('') }] : [];
  };
}

/** Edits a message of a locked folder. */
export function editMessage(tree: Tree, folder: Folder, number: number, edit: HeaderEdit, options: EditOptions = {}) {
  const path = messagePath(tree, folder.name, number);
  const write = (chunks: Iterable<Uint8Array>) => rewriteMessage(folder, number, chunks);
  editFile(path, edit, options, options.inPlace === false ? undefined : write);
}

/** Edits a file that need not be in a folder, such as the draft. Unless `write` is given, the file is replaced. */
export function editFile(
  path: string,
  edit: HeaderEdit,
  { inPlace, preserveTimes }: EditOptions,
  write = (chunks: Iterable<Uint8Array>) => replaceFile(path, chunks, { keepBackup: inPlace === false }),
): void {
  const file = openMessageFile(path);
  try {
    const splices = edit(file);
    if (splices.length === 0) return;
    write(spliced(file, splices));
    const { atimeMs, mtimeMs } = file.stats;
    if (preserveTimes)
      attempt(`unable to set the times of ${path}`, () => utimesSync(path, atimeMs / 1000, mtimeMs / 1000));
  } finally {
    file.close();
  }
}

function* spliced(source: ByteSource, splices: readonly Splice[]): Iterable<Uint8Array> {
  let at = 0;
  for (const { start, end, text } of splices) {
    yield* chunksOf(source, at, start);
    yield encodeLossless(text);
    at = end;
  }
  yield* chunksOf(source, at);
}
