import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Host } from '../framework/host.ts';
import type { Session } from '../framework/session.ts';
import { netrcEntries } from './netrc.ts';

/** By question, so that the pieces of a split message don't each ask again. */
const answers = new Map<string, string>();

/** The name and password for a server, by the rules of `credentials` in mh-profile(5). */
export async function findCredentials(
  { host, tree }: Session,
  server: string,
  { credentials = 'legacy', user: given }: { credentials?: string | undefined; user?: string | undefined },
): Promise<{ user: string; password: string }> {
  const [, kind, name = '.netrc'] = /^(legacy$|file|file-nopermcheck)(?::\s*(.+)|$)/.exec(credentials) ?? [];
  if (!kind) throw new MailhouseError('invalid', `credentials must be legacy or file:NAME, not "${credentials}"`);
  const { home } = host.profileLocation();
  const directories = kind === 'legacy' ? [home] : [tree.root, home];
  const path = directories.map((directory) => host.resolvePath(resolve(directory, name))).find(existsSync);
  const entries = path === undefined ? [] : netrcEntries(readTextFile(path) ?? '', path, server);
  const known = given ?? (kind === 'legacy' ? host.account().user : undefined);
  const entry = entries.find(({ machine, login }) => machine && login === known) ?? entries[0];
  if (path && entry?.password && kind !== 'file-nopermcheck' && statSync(path).mode & 0o077) {
    throw new MailhouseError('refused', `${path} holds a password, and others may read it; run chmod 600 on it`);
  }
  const user = known ?? entry?.login ?? (await ask(host, `Name (${server}): `, false));
  return { user, password: entry?.password ?? (await ask(host, `Password (${server}:${user}): `, true)) };
}

async function ask(host: Host, question: string, isSecret: boolean): Promise<string> {
  const answer = answers.get(question) ?? (await (isSecret ? readUnseen : readSeen)(host, question));
  if (!answer) throw new MailhouseError('missing', `no answer to "${question.slice(0, -2)}"; put it in .netrc`);
  answers.set(question, answer);
  return answer;
}

function readSeen(host: Host, question: string): string | undefined {
  host.writeError(question);
  return host.readLine();
}

/** A shell reads it, so that an interrupt too turns the echo on again. */
async function readUnseen(host: Host, question: string): Promise<string | undefined> {
  if (!host.isTerminal('input')) return readSeen(host, question);
  const script = `trap 'stty echo; echo >&2' EXIT; trap exit INT QUIT; stty -echo; printf %s "$1" >&2
    IFS= read -r answer; printf %s "$answer"`;
  const { output } = await host.run(['/bin/sh', '-c', script, 'sh', question], { capture: true, ownsInterrupts: true });
  return Buffer.from(output).toString();
}
