import {
  closeSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  linkSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { chunksOf, NO_LINK, syncDirectory, writeChunks, writeTemporaryFile } from '../durable-file.ts';
import type { Folder } from '../folder.ts';
import { placeMessage } from '../link-message.ts';
import { backupPath, openMessageFile } from '../message-file.ts';
import { attempt, tolerate } from '../system-error.ts';
import { confine, type Tree } from '../tree.ts';
import { inodeOf, type Journal, removeJournal, writeJournal } from './journal-file.ts';

/** Replaces a file in one step. Other links to it keep the old text. */
export function replaceFile(path: string, chunks: Iterable<Uint8Array>, { keepBackup = false } = {}): void {
  attempt(`unable to rewrite ${path}`, () => {
    const real = realpathSync(path);
    const copy = writeTemporaryFile(dirname(real), chunks, statSync(real).mode & 0o777);
    try {
      if (keepBackup) {
        rmSync(backupPath(path), { force: true });
        tolerate(NO_LINK, () => linkSync(real, backupPath(path)));
      }
      renameSync(copy, real);
    } finally {
      rmSync(copy, { force: true });
    }
    syncDirectory(dirname(real));
  });
}

/** Rewrites a message in place, so that its other links see the change. A whole copy exists until that is done. */
export function rewriteMessage(folder: Folder, number: number, chunks: Iterable<Uint8Array>): void {
  const path = `${folder.path}/${number}`;
  attempt(`unable to rewrite message ${number}`, () => {
    const fd = openSync(path, 'r+');
    let copy: string | undefined;
    let isIntact = true;
    try {
      copy = writeTemporaryFile(folder.path, chunks, fstatSync(fd).mode & 0o777);
      writeJournal(folder, { kind: 'rewrite', number, inode: inodeOf(path) ?? '', copy: basename(copy) });
      overwrite(fd, copy, () => {
        isIntact = false;
      });
      isIntact = true;
    } finally {
      closeSync(fd);
      if (isIntact) removeJournal(folder);
      if (isIntact && copy) rmSync(copy, { force: true });
    }
  });
}

/** After a crash: writes the copy over the message again. */
export function finishRewrite(tree: Tree, folder: Folder, journal: Extract<Journal, { kind: 'rewrite' }>): void {
  const copy = confine(tree, `${folder.path}/${journal.copy}`);
  attempt(`unable to restore message ${journal.number} from ${copy}`, () => {
    const paths = [journal.number, ...folder.messages].map((number) => `${folder.path}/${number}`);
    const path = paths.find((each) => inodeOf(each) === journal.inode);
    if (path && inodeOf(copy)) {
      const fd = openSync(confine(tree, path), 'r+');
      try {
        overwrite(fd, copy);
      } finally {
        closeSync(fd);
      }
    } else if (inodeOf(copy)) {
      // Another program has taken the message away, perhaps half written. The copy is whole.
      placeMessage(folder, copy);
      syncDirectory(folder.path);
    }
    removeJournal(folder);
    rmSync(copy, { force: true });
  });
}

function overwrite(fd: number, copyPath: string, beforeDamage?: () => void): void {
  const copy = openMessageFile(copyPath);
  const { size } = fstatSync(fd);
  try {
    try {
      // The end goes first: a full disk must be met while the old text is still whole.
      writeChunks(fd, chunksOf(copy, size), size);
    } catch (error) {
      ftruncateSync(fd, size);
      throw error;
    }
    beforeDamage?.();
    writeChunks(fd, chunksOf(copy, 0, Math.min(size, copy.size)));
    ftruncateSync(fd, copy.size);
    fsyncSync(fd);
  } finally {
    copy.close();
  }
}
