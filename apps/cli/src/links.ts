import { lstatSync, mkdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { registry } from '@mailhouse/commands/registry';
import { MailhouseError } from '@mailhouse/core/errors';
import { attempt } from '@mailhouse/store/system-error';
import { writeError, writeOutput } from './standard-streams.ts';

/** `mailhouse link DIR`. Links to any Mailhouse are renewed; other files are named and left alone. */
export function makeLinks(program: string, [given, ...extra]: readonly string[]): number {
  if (!given || given.startsWith('-') || extra.length > 0)
    throw new MailhouseError('invalid', 'usage: mailhouse link DIR');
  const directory = resolve(given);
  attempt(`unable to create ${directory}`, () => mkdirSync(directory, { recursive: true }));
  let made = 0;
  for (const { name } of registry) {
    const path = resolve(directory, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats && !(stats.isSymbolicLink() && basename(readlinkSync(path)) === basename(program))) {
      writeError(`mailhouse: ${path} is another program's, and was left as it is\n`);
      continue;
    }
    attempt(`unable to link ${path}`, () => {
      rmSync(path, { force: true });
      symlinkSync(program, path);
    });
    made++;
  }
  writeOutput(`Linked ${made} commands in ${directory}. Put it first on PATH to use them.\n`);
  return made === registry.length ? 0 : 1;
}
