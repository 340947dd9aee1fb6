import { renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { addMessage } from '@mailhouse/store/add-message';
import { writeTemporaryFile } from '@mailhouse/store/durable-file';
import { changeFolder } from '@mailhouse/store/folder-access';
import { replaceFile } from '@mailhouse/store/journal/rewrite';
import { messagePath } from '@mailhouse/store/message-file';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { attempt } from '@mailhouse/store/system-error';
import { confine, protection } from '@mailhouse/store/tree';
import { ensureFolder, folderName } from '../framework/folder-names.ts';
import type { Session } from '../framework/session.ts';
import type { Given } from './switches.ts';

/** A file, which may be in the draft folder, or else a message yet to be added to that folder. */
export type DraftPlace = { path: string; folder?: string } | { path?: undefined; folder: string };

/** What the switches and the profile say about where the draft is. */
export function draftChoice(session: Session, { given }: Given): { folder?: string; message?: string } {
  let folder: string | false | undefined;
  let message: string | undefined;
  for (const { name, value } of given) {
    if (name === 'draftfolder' && folder) throw new MailhouseError('invalid', 'only one draft folder at a time!');
    if (name === 'draftmessage' && message) throw new MailhouseError('invalid', 'only one draft message at a time!');
    if (name === 'draftfolder') folder = String(value);
    if (name === 'nodraftfolder') folder = false;
    if (name === 'draftmessage') message = String(value);
  }
  folder ??= session.setting('Draft-Folder');
  return { folder: folder ? folderName(session, folder) : undefined, message };
}

/** A draft outside any folder. Its name is relative to the mail directory unless it starts with `/`, `./` or `../`. */
export function draftFile({ host, tree }: Session, name = 'draft'): { path: string } {
  if (!/^\.{0,2}\//.test(name)) return { path: confine(tree, `${tree.root}/${name}`) };
  const absolute = host.resolvePath(name);
  return { path: name.startsWith('/') ? absolute : name };
}

/** The message of the draft folder that `spec` names, which need not exist. It becomes the current one there. */
export function draftMessage(
  session: Session,
  folder: string,
  spec: string,
): Promise<{ path: string; folder: string }> {
  const { tree } = session;
  ensureFolder(session, folder);
  return changeFolder(tree, folder, (locked) => {
    const [number, ...more] = expandSpecs(locked, [spec], {
      negation: session.setting('Sequence-Negation'),
      allowNew: true,
    });
    if (number === undefined || more.length > 0) {
      throw new MailhouseError('invalid', 'only one message draft at a time!');
    }
    setPreviousSequence(tree, locked, [number]);
    setCurrentMessage(locked.sequences, number);
    return { path: messagePath(tree, folder, number), folder };
  });
}

/** Where a new draft goes, by the rules of mh-draft(5). */
export async function newDraftPlace(
  session: Session,
  choice: { folder?: string; message?: string },
): Promise<DraftPlace> {
  const { folder, message = 'new' } = choice;
  if (folder === undefined) return draftFile(session);
  if (message !== 'new') return draftMessage(session, folder, message);
  ensureFolder(session, folder);
  return { folder };
}

/** Writes the draft whole or not at all, and gives its path. A new message gets its number only now. */
export async function writeDraft({ tree }: Session, place: DraftPlace, chunks: Iterable<Uint8Array>): Promise<string> {
  if (place.path !== undefined) {
    const { path } = place;
    attempt(`unable to create ${path}`, () => putDraft(path, chunks, protection(tree, 'Msg-Protect')));
    return path;
  }
  const number = await addMessage(tree, place.folder, chunks);
  await changeFolder(tree, place.folder, ({ sequences }) => setCurrentMessage(sequences, number));
  return messagePath(tree, place.folder, number);
}

function putDraft(path: string, chunks: Iterable<Uint8Array>, newMode: number): void {
  const old = statSync(path, { throwIfNoEntry: false });
  if (old && !old.isFile()) throw new MailhouseError('invalid', `the draft ${path} is not a regular file`);
  if (old) {
    replaceFile(path, chunks);
    return;
  }
  const temporary = writeTemporaryFile(dirname(path), chunks, newMode);
  try {
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
