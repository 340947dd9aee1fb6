import { realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { syncDirectory, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';

const NAME = '.maildelivery';
const MOST_BYTES = 1024 * 1024;

export const rulePath = (home: string) => join(home, NAME);

/** A link must not show its owner a file that only the server may read. */
function locate(home: string) {
  return attempt(`unable to read ${NAME}`, () => {
    const path = tolerate(['ENOENT'], () => realpathSync(join(home, NAME)));
    if (path === undefined) return { path: join(home, NAME) };
    if (!path.startsWith(join(realpathSync(home), '/'))) {
      throw new MailhouseError('refused', `${NAME} is a link that leaves the home directory`);
    }
    return { path, stats: statSync(path) };
  });
}

/** Empty if there is no such file. */
export function readRuleText(home: string): string {
  const { path, stats } = locate(home);
  if (!stats) return '';
  if (!stats.isFile() || stats.size > MOST_BYTES) {
    throw new MailhouseError('invalid', `${NAME} is not a regular file of at most ${MOST_BYTES} bytes`);
  }
  if (stats.mode & 0o002) throw new MailhouseError('refused', `${NAME} is ignored, because anyone may write to it`);
  return readTextFile(path) ?? '';
}

export function writeRuleText(home: string, text: string): void {
  const bytes = encodeLossless(text);
  if (bytes.length > MOST_BYTES) throw new MailhouseError('limit', `${NAME} may have at most ${MOST_BYTES} bytes`);
  const { path, stats } = locate(home);
  attempt(`unable to write ${NAME}`, () => {
    // slocal ignores a file that is not its user's, so another user's is not replaced by one of ours.
    // biome-ignore lint/style/noRestrictedGlobals: os.userInfo fails for a user with no passwd entry, as in a container
    if (stats && stats.uid !== process.getuid?.()) return writeFileSync(path, bytes, { flush: true });
    renameSync(writeTemporaryFile(dirname(path), [bytes], (stats?.mode ?? 0o600) & 0o644), path);
    syncDirectory(dirname(path));
  });
}
