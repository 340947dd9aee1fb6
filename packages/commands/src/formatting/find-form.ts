import { statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { readUserForm } from '@mailhouse/store/forms';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import { nmhEtcDirectory } from '../framework/nmh-installation.ts';
import type { Session } from '../framework/session.ts';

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
  const directory = nmhEtcDirectory(session);
  return directory === undefined ? undefined : readPath(session, `${directory}/${name}`);
}

function readPath({ host }: Session, name: string): Form | undefined {
  const file = host.resolvePath(name.replace(/^~(?=\/)/, () => host.profileLocation().home));
  const stats = attempt(`unable to open format file ${name}`, () =>
    tolerate(['ENOENT', 'ENOTDIR'], () => statSync(file)),
  );
  const text = stats && !stats.isDirectory() ? readTextFile(file) : undefined;
  return text === undefined ? undefined : { file, text };
}
