import { accessSync, statfsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';

/** A failure loses or holds up mail, or lets others at it. A warning may be intended. */
export interface Finding {
  level: 'FAIL' | 'warn';
  what: string;
  advice: string;
}

export type Findings = Iterable<Finding> | AsyncIterable<Finding>;

export const failure = (what: string, advice: string): Finding => ({ level: 'FAIL', what, advice });
export const warning = (what: string, advice: string): Finding => ({ level: 'warn', what, advice });

/** The message of an error that has one fit to show. Any other is a bug, and is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof MailhouseError || (error instanceof Error && 'code' in error)) return error.message;
  throw error;
}

/** "a, b, c and 4 more". */
export function some(names: readonly string[]): string {
  return names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
}

/** What is not there, as a message that has just been refiled, is not denied. */
export function isDenied(path: string, access: number): boolean {
  try {
    accessSync(path, access);
    return false;
  } catch (error) {
    return !(error instanceof Error && 'code' in error && error.code === 'ENOENT');
  }
}

/** A message is in the spool and in its folder at once. */
export function* checkSpace(directory: string, maxMessageBytes: number) {
  const { bavail, bsize } = statfsSync(directory);
  if (bavail * bsize >= 2 * maxMessageBytes) return;
  const left = `${Math.floor((bavail * bsize) / 1e6)} MB`;
  yield warning(`${directory} has ${left} left, too little for a message of the largest size`, 'Make room.');
}
