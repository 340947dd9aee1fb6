import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { createTree } from '@mailhouse/store/create-tree';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';

const STANDARD_PATH = 'Mail';

export default defineCommand({
  usage: '[switches]',
  worksWithoutProfile: true,
  switches: {
    auto: { help: 'Ask nothing, and use the directory Mail in the home directory.' },
    version: { help: 'Print the version.' },
    help: { help: 'List the switches.' },
    check: { shortest: 1, help: 'Change nothing; succeed if there is a profile.' },
  },
  async run(session, { switches, operands }) {
    if (operands.length > 0) throw new MailhouseError('invalid', `${operands[0]} is invalid argument`);
    const { profilePath, home } = session.host.profileLocation();
    const isInstalled = existsSync(profilePath);
    if (switches.check) return isInstalled ? 0 : 1;
    if (isInstalled)
      throw new MailhouseError('refused', `you already have the profile ${profilePath}; edit it to change it`);
    const path = switches.auto ? STANDARD_PATH : askForPath(session, home);
    createTree(profilePath, home, path);
    session.print(`Your mail is in ${resolve(home, path)}, and your profile is ${profilePath}.`);
    return 0;
  },
});

function askForPath(session: Session, home: string): string {
  if (session.ask(`Keep your mail in "${resolve(home, STANDARD_PATH)}"? `)) return STANDARD_PATH;
  session.host.write(`Which directory, from ${home} or from /? `);
  const path = session.host.readLine()?.trim().replace(/^~\//, '');
  if (!path) throw new MailhouseError('invalid', 'no directory was given, so nothing was made');
  return path;
}
