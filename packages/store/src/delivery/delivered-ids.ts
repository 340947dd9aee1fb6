import { fdatasyncSync, readFileSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { writeFully } from '../durable-file.ts';
import { withLock } from '../locking/lock.ts';
import { attempt, tolerate } from '../system-error.ts';

const FIRST_LINE = 'mailhouse delivered-ids 1';

/**
 * Runs `deliver` unless the file at `path` lists the Message-ID, in which case it gives the date of that delivery.
 * The id is noted only after success, or the retry of a failed delivery would be dropped; the lock is held until
 * then, because two copies of a message often come at once.
 */
export function deliverOnce(path: string, id: string, date: string, deliver: () => Promise<void>) {
  // An entry starts with its newline, so one that a crash cut short can't spoil the next.
  const entry = `\n${JSON.stringify(id)}\t`;
  return withLock(
    path,
    'fcntl',
    async (lock): Promise<string | undefined> => {
      const known = attempt(`unable to read ${path}`, () => readFileSync(lock.descriptor()));
      const start = known.toString('latin1', 0, FIRST_LINE.length + 1);
      if (!`${FIRST_LINE}\n`.startsWith(start)) {
        throw new MailhouseError('system', `${path} does not start with "${FIRST_LINE}"; move it away`);
      }
      const at = known.indexOf(entry);
      if (at >= 0) return /\t(.*)/.exec(known.toString('utf8', at))?.[1] || 'an unknown date';
      await deliver();
      // The message is delivered, and a failure now would only bring it again.
      tolerate(['ENOSPC', 'EDQUOT', 'EIO'], () => {
        const added = Buffer.from(FIRST_LINE.slice(start.length) + entry + date);
        writeFully(lock.descriptor(), added, known.length);
        fdatasyncSync(lock.descriptor());
      });
      return undefined;
    },
    0o600,
  );
}
