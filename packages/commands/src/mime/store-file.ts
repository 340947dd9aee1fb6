import { closeSync, existsSync, openSync, statSync, writeSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { makeDirectory } from '@mailhouse/store/folders';
import { attempt } from '@mailhouse/store/system-error';
import { protection } from '@mailhouse/store/tree';
import type { Session } from '../framework/session.ts';

const CLOBBER_POLICIES = ['always', 'auto', 'suffix', 'ask', 'never'] as const;
export type ClobberPolicy = (typeof CLOBBER_POLICIES)[number];

export function parseClobber(word = 'always'): ClobberPolicy {
  const policy = CLOBBER_POLICIES.find((each) => each === word.toLowerCase());
  if (!policy) throw new MailhouseError('invalid', `invalid argument, ${word}, to clobber`);
  return policy;
}

function unusedName(path: string, policy: 'auto' | 'suffix'): string {
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  for (let count = 1; ; count++) {
    const name = policy === 'auto' ? `${stem}-${count}${extension}` : `${path}.${count}`;
    if (!existsSync(name)) return name;
  }
}

function askAboutExisting(session: Session, path: string): string {
  const { host } = session;
  const ask = (question: string) => {
    host.write(question);
    const answer = host.readLine()?.trim();
    if (answer === undefined) throw new MailhouseError('refused', `will not overwrite ${path}`);
    return answer;
  };
  for (;;) {
    const answer = ask(`Overwrite "${path}" [y/n/rename]? `).toLowerCase();
    const choice = answer && ['yes', 'no', 'rename'].find((each) => each.startsWith(answer));
    if (choice === 'yes') return path;
    if (choice === 'no') throw new MailhouseError('refused', `will not overwrite ${path}`);
    const typed = choice === 'rename' && ask('Enter filename or full path of the new file: ');
    if (!typed) continue;
    const renamed = host.resolvePath(typed);
    const directory = dirname(renamed);
    if (existsSync(directory) || session.confirm(`Create directory "${directory}"? `)) {
      return chooseFile(session, renamed, 'ask');
    }
  }
}

/** The file to write in place of `path`, as the policy has it. Throws if there is to be none. */
export function chooseFile(session: Session, path: string, policy: ClobberPolicy): string {
  if (policy === 'always' || !existsSync(path)) return path;
  if (policy === 'auto' || policy === 'suffix') return unusedName(path, policy);
  if (policy === 'never') throw new MailhouseError('refused', `will not overwrite ${path} with -clobber never`);
  if (session.host.isTerminal('input')) return askAboutExisting(session, path);
  session.warn(`-clobber ask but no tty, so overwrite ${path}`);
  return path;
}

/** Makes missing directories as it would folders. `messagePath` is the file that the chunks are being read from. */
export function writeContentFile(session: Session, path: string, chunks: Iterable<Uint8Array>, messagePath?: string) {
  attempt(`unable to write ${path}`, () => {
    const [target, message] = [path, messagePath].map((each) => each && statSync(each, { throwIfNoEntry: false }));
    if (target && message && target.ino === message.ino && target.dev === message.dev) {
      throw new MailhouseError('refused', `will not overwrite ${path}, which is the message itself`);
    }
    makeDirectory(dirname(path), protection(session.tree, 'Folder-Protect'));
    const fd = openSync(path, 'w');
    try {
      for (const chunk of chunks) for (let done = 0; done < chunk.length; ) done += writeSync(fd, chunk, done);
    } finally {
      closeSync(fd);
    }
  });
}
