import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory } from '@mailhouse/store/durable-file';

const namesIn = (directory: string) => readdirSync(directory).filter((name) => name !== 'lost+found');

/** Has `fill` write into a directory that is new or empty, and leaves it empty if that fails. */
export async function fillEmptyDirectory<T>(directory: string, advice: string, fill: () => Promise<T>): Promise<T> {
  const isNew = mkdirSync(directory, { recursive: true, mode: 0o700 }) !== undefined;
  // Of two commands that start at once, only one gets the claim, and so only one may clear up.
  const claim = join(directory, '.unfinished');
  if (namesIn(directory).length > 0 || !mkdirSync(claim, { recursive: true })) {
    throw new MailhouseError('refused', `${directory} is not empty; ${advice}`);
  }
  try {
    const result = await fill();
    rmSync(claim, { recursive: true });
    syncDirectory(directory);
    if (isNew) syncDirectory(dirname(directory));
    return result;
  } catch (error) {
    for (const name of namesIn(directory)) rmSync(join(directory, name), { recursive: true, force: true });
    throw error;
  }
}
