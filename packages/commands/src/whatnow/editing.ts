import { linkSync, lstatSync, rmSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { NO_LINK } from '@mailhouse/store/durable-file';
import { errorCode } from '@mailhouse/store/system-error';
import { runProcOrOwn } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';

export function defaultEditor(session: Session): string {
  const { host } = session;
  return session.setting('Editor') ?? (host.environment('VISUAL') || host.environment('EDITOR') || 'prompter');
}

/** The editor that a bare `edit` runs after `editor`. */
export function nextEditor(session: Session, editor: string): string {
  return session.setting(`${basename(wordsOf(editor)[0] ?? '')}-next`) ?? editor;
}

/** Runs an editor, with the "@" link in place if that was asked for, and tells whether it succeeded. */
export async function runEditor(session: Session, editor: string, args: readonly string[]): Promise<boolean> {
  const { host } = session;
  const alternate = host.environment('mhaltmsg');
  const link = alternate && host.environment('mhatfile') === '1' ? linkAlternate(session, alternate) : undefined;
  try {
    const options = { ownsInterrupts: true, environment: alternate ? { editalt: alternate } : {} };
    return (await runProcOrOwn(host, { proc: editor, name: 'prompter' }, args, options)).status === 0;
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    session.warn(error.message);
    return false;
  } finally {
    if (link) rmSync(link, { force: true });
  }
}

function linkAlternate(session: Session, alternate: string): string | undefined {
  const link = session.host.resolvePath('@');
  try {
    const old = lstatSync(link, { throwIfNoEntry: false });
    // A link that a killed command left behind can go, but not the only copy of something.
    if (old && !old.isSymbolicLink() && !(old.isFile() && old.nlink > 1)) {
      session.warn(`${link} is not a link, and is left as it is`);
      return undefined;
    }
    rmSync(link, { force: true });
    linkOrSymlink(alternate, link);
    return link;
  } catch (error) {
    // Where the current directory is not writable there is no link, as the manual says.
    if (!errorCode(error)) throw error;
    return undefined;
  }
}

function linkOrSymlink(target: string, link: string): void {
  try {
    linkSync(target, link);
  } catch (error) {
    if (!NO_LINK.includes(errorCode(error) ?? '')) throw error;
    symlinkSync(target, link);
  }
}
