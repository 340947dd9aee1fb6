import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { createFolder, folderExists } from '@mailhouse/store/folders';
import { dataLockMethod } from '@mailhouse/store/locking/data-file';
import { errorCode } from '@mailhouse/store/system-error';
import type { Command } from './command.ts';
import { helpText, VERSION_NAME } from './help.ts';
import type { Host } from './host.ts';
import { Session } from './session.ts';
import { parseArguments } from './switches.ts';

/** EX_TEMPFAIL of sysexits(3). */
export const TRY_AGAIN = 75;

/** Runs a command with the defaults of the profile entry `name`, and gives its exit status. */
export async function runCommand(host: Host, command: Command, name: string, argv: readonly string[]): Promise<number> {
  const session = new Session(host, name);
  try {
    const defaults = command.worksWithoutProfile ? undefined : profileDefaults(session);
    const args = parse(session, command, [...wordsOf(defaults), ...argv]);
    if (args.switches.help) {
      host.write(helpText(name, command, defaults));
    } else if (args.switches.version) {
      session.print(`${name} -- ${VERSION_NAME}`);
    } else {
      if (!command.worksWithoutProfile) await prepare(session);
      return (await command.run(session, args)) ?? 0;
    }
    return 0;
  } catch (error) {
    // Even a bug must not make a mail server bounce the message.
    if (!(error instanceof MailhouseError) && !errorCode(error) && !command.isDelivery) throw error;
    session.warn(error instanceof Error ? error.message : String(error));
    const mayPass = !(error instanceof MailhouseError) || error.kind === 'system';
    return command.isDelivery && mayPass ? TRY_AGAIN : 1;
  }
}

function parse(session: Session, command: Command, argv: readonly string[]) {
  try {
    return parseArguments(command.switches, argv);
  } catch (error) {
    command.onBadArguments?.(session, argv);
    throw error;
  }
}

/** `-help` and `-version` work without a profile, so its faults are reported later. */
function profileDefaults(session: Session): string | undefined {
  try {
    return session.tree.profile.get(session.name);
  } catch (error) {
    if (error instanceof MailhouseError) return undefined;
    throw error;
  }
}

async function prepare(session: Session): Promise<void> {
  const { tree } = session;
  const spellings = new Map<string, string>();
  for (const { name, value } of tree.profile.components.filter((component) => component.name !== '#')) {
    const first = spellings.get(name.toLowerCase());
    if (first === undefined) spellings.set(name.toLowerCase(), name);
    else
      session.warn(`multiple "${first}" profile components in ${tree.profilePath}, ignoring "${value}", continuing...`);
  }
  for (const name of wordsOf(tree.profile.get('Previous-Sequence')).filter((each) => !isSequenceName(each))) {
    session.warn(`the Previous-Sequence "${name}" in ${tree.profilePath} is no sequence name, continuing...`);
  }
  dataLockMethod(tree);
  if (!folderExists(tree, '')) {
    if (!session.confirm(`Your MH-directory "${tree.root}" doesn't exist; Create it? `)) {
      throw new MailhouseError('missing', `unable to access MH-directory "${tree.root}"`);
    }
    createFolder(tree, '');
  }
  await session.loadContext();
}
