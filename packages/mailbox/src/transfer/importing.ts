import { closeSync, futimesSync, mkdirSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { fileBytes, newFolderBytes } from '@mailhouse/store/disk-cost';
import { temporaryPath } from '@mailhouse/store/durable-file';
import { folderExists } from '@mailhouse/store/folders';
import { type ImportProgress, importMail } from '@mailhouse/store/import/import-mail';
import { attempt, systemError } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import { checkFolderName } from '../filing/filing.ts';
import type { Claim } from '../quota/claim.ts';
import type { ImportReport } from '../values.ts';
import { releasing } from '../wire/streams.ts';

const REPORT_MS = 250;

const naturally = new Intl.Collator('en', { numeric: true }).compare;

function createFile(directory: string, name: string): number {
  if (name.includes('\0') || name.split('/').some((part) => ['', '.', '..'].includes(part))) {
    throw new MailhouseError('invalid', `${JSON.stringify(name)} can't be the name of a file to import.`);
  }
  const path = join(directory, name);
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  return openSync(path, 'wx', 0o600);
}

async function writeFiles(directory: string, files: AsyncIterable<string | Uint8Array>, claim: Claim): Promise<void> {
  // A browser sends a directory in any order. With one time for all, a Maildir goes by its names.
  const time = new Date();
  let [name, size] = ['', 0];
  let fd: number | undefined;
  const finishFile = () => {
    if (fd === undefined) return;
    futimesSync(fd, time, time);
    closeSync(fd);
    fd = undefined;
  };
  try {
    for await (const piece of files) {
      if (typeof piece === 'string') {
        finishFile();
        [name, size] = [piece, 0];
        await claim.take(fileBytes(0) + newFolderBytes({ root: directory }, [dirname(name)]));
        fd = createFile(directory, name);
      } else if (fd !== undefined) {
        await claim.take(fileBytes(size + piece.length) - fileBytes(size));
        size += piece.length;
        writeFileSync(fd, piece);
      }
    }
  } catch (error) {
    throw systemError(`unable to receive ${name}`, error);
  } finally {
    finishFile();
  }
}

async function* runImport(tree: Tree, directory: string, folder: string, room: Claim): AsyncGenerator<ImportReport> {
  const stopper = new AbortController();
  let report: ImportReport = { added: 0, share: 0 };
  const onProgress = ({ added, bytesRead, totalBytes }: ImportProgress) => {
    report = { added, share: bytesRead / (totalBytes || 1) };
  };
  const names = readdirSync(directory).sort(naturally);
  const inputs = names.map((name) => ({ name, path: join(directory, name) }));
  const running = importMail(tree, inputs, { folder, room, onProgress, signal: stopper.signal });
  const ended = running.then(
    () => true,
    () => true,
  );
  try {
    while (!(await Promise.race([ended, setTimeout(REPORT_MS)]))) yield report;
    const { added, duplicates, deleted, problems } = await running;
    yield { result: { added, duplicates, deleted, problems } };
  } finally {
    stopper.abort(new MailhouseError('refused', 'The import was stopped.'));
    await ended;
  }
}

/** Takes in all the files, and imports them once the first report is asked for. Both copies take room. */
export async function importFiles(
  tree: Tree,
  scratch: string,
  folder: string,
  files: AsyncIterable<string | Uint8Array>,
  claim: Claim,
): Promise<AsyncIterable<ImportReport>> {
  if (!folderExists(tree, folder)) checkFolderName(tree, folder);
  const directory = temporaryPath(scratch);
  const remove = () => rm(directory, { recursive: true, force: true }).finally(() => claim.release());
  attempt('unable to receive the files', () => mkdirSync(directory, { recursive: true, mode: 0o700 }));
  await writeFiles(directory, files, claim).catch(async (error) => {
    await remove();
    throw error;
  });
  return releasing(runImport(tree, directory, folder, claim), remove);
}
