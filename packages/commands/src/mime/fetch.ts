import { readFileSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { withTemporaryFiles } from './temporary-files.ts';

// The access types of RFC 2046 section 5.2.3 and RFC 2017 that need another program.

/** A parameter that will be an argument of a program. It comes from mail, so it must not pass for a switch. */
export function accessParameter(reference: Part, name: string, fallback?: string): string {
  const value = parameterValue(reference.parameters, name) ?? fallback;
  if (value === undefined) throw new MailhouseError('invalid', `missing ${name} parameter`);
  if (/^-|\p{Cc}/u.test(value)) throw new MailhouseError('refused', `unsafe ${name} parameter`);
  return value;
}

function accessProgram(session: Session, entry: string, what: string): string {
  const program = session.setting(entry);
  if (!program) throw new MailhouseError('missing', `No entry for ${entry} in profile`);
  if (!session.confirm(`Retrieve ${what}? `)) throw new MailhouseError('refused', `${what} was not retrieved`);
  return program;
}

function checkStatus(program: string, status: number): void {
  if (status !== 0) throw new MailhouseError('system', `${program} exited with status ${status}`);
}

export async function fetchUrl(session: Session, reference: Part): Promise<Uint8Array> {
  const url = accessParameter(reference, 'url').replaceAll(' ', '');
  if (!/^[a-z][a-z\d+.-]*:/i.test(url)) throw new MailhouseError('invalid', `${url} is not a URL`);
  const program = accessProgram(session, 'nmh-access-url', url);
  const { status, output } = await runProc(session.host, program, [url], { capture: true });
  checkStatus(program, status);
  return output;
}

/** For a named account the password is left empty: it would show in the list of processes. */
export function fetchFtp(session: Session, reference: Part, isAnonymous: boolean): Promise<Uint8Array> {
  const [site, name] = [accessParameter(reference, 'site'), accessParameter(reference, 'name')];
  const directory = accessParameter(reference, 'directory', '');
  const mode = accessParameter(reference, 'mode', '').toLowerCase() === 'ascii' ? 'ascii' : 'binary';
  const program = accessProgram(session, 'nmh-access-ftp', `${name} from ${site}`);
  const { user, host } = session.host.account();
  const login = isAnonymous ? ['anonymous', `${user}@${host}`] : [user, ''];
  return withTemporaryFiles(session, async (write) => {
    const file = write([]);
    checkStatus(program, (await runProc(session.host, program, [site, ...login, directory, name, file, mode])).status);
    return readFileSync(file);
  });
}

/** Sends the request, after which the content comes by mail. No message may make a script send mail, so it always asks. */
export async function askMailServer(session: Session, reference: Part, request: Uint8Array): Promise<never> {
  const server = accessParameter(reference, 'server');
  const subject = accessParameter(reference, 'subject', '');
  if (!session.host.isTerminal('input') || !session.confirm(`Ask mail server ${server} to send the content? `)) {
    throw new MailhouseError('refused', `the content must be asked for by mail from ${server}`);
  }
  const program = session.setting('mailproc') ?? 'mhmail';
  const args = subject ? [server, '-subject', subject] : [server];
  checkStatus(program, (await runProc(session.host, program, args, { input: request })).status);
  throw new MailhouseError('missing', `the content was asked for, and will come by mail from ${server}`);
}
