import { statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { readUserForm } from '@mailhouse/store/forms';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Session } from '../framework/session.ts';

/** Where distributions, nmh's own build and Homebrew put its forms and mts.conf. */
const NMH_DIRECTORIES = ['/etc/nmh', '/usr/local/nmh/etc/nmh', '/usr/local/etc/nmh', '/opt/homebrew/etc/nmh'];

export interface Form {
  /** What to call it in an error message. */
  file: string;
  text: string;
}

/** Looks for a form as a path, then in the mail directory, among our own, in nmh's directory and in the current one. */
export function findForm(session: Session, name: string): Form {
  const form = /^(?:\.{0,2}|~)\//.test(name) ? readPath(session, name) : findByName(session, name);
  if (!form) throw new MailhouseError('missing', `unable to open format file ${name}: No such file or directory`);
  return form;
}

function findByName(session: Session, name: string): Form | undefined {
  const { tree } = session;
  const own = readUserForm(tree, name);
  if (own !== undefined) return { file: tree.confined ? name : `${tree.root}/${name}`, text: own };
  const builtIn = builtInForms.get(name);
  if (builtIn !== undefined) return { file: name, text: builtIn };
  return tree.confined ? undefined : (readNmhFile(session, name) ?? readPath(session, name));
}

/** A file of the installed nmh, if there is one. */
export function readNmhFile(session: Session, name: string): Form | undefined {
  for (const directory of NMH_DIRECTORIES) {
    const form = readPath(session, `${directory}/${name}`);
    if (form) return form;
  }
  return undefined;
}

function readPath({ host }: Session, name: string): Form | undefined {
  const file = host.resolvePath(name.replace(/^~(?=\/)/, () => host.profileLocation().home));
  const stats = attempt(`unable to open format file ${name}`, () =>
    tolerate(['ENOENT', 'ENOTDIR'], () => statSync(file)),
  );
  const text = stats && !stats.isDirectory() ? readTextFile(file) : undefined;
  return text === undefined ? undefined : { file, text };
}
