import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { MailhouseError } from '@mailhouse/core/errors';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { openDatabase } from '../../platform/database/open-database.ts';
import { checkDataExists, checkDataOwner, USE_SERVER_VARIABLES } from '../../platform/settings/data-directory.ts';
import { readSettings } from '../../platform/settings/settings.ts';
import { Backup } from './back-up.ts';
import { Restore } from './restore.ts';

const BACKUP_USAGE = `Usage: mailhouse backup DIRECTORY

Copies the database, the key and every account's mail into a new or empty directory.
The server may be running. Use its user and its MAILHOUSE_* variables.`;

const RESTORE_USAGE = `Usage: mailhouse restore DIRECTORY

Fills an empty data directory, and an empty database, from a backup.

  --keep-mounts     leave mounted accounts on their trees, instead of giving them the backup's copies
  --send-overdue    send what has fallen due in the outbox, instead of asking each sender`;

const flag = { type: 'boolean' } as const;
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function usage(text: string, isAskedFor = false): number {
  (isAskedFor ? console.log : console.error)(text);
  return isAskedFor ? 0 : 1;
}

/** Status 2 tells a result with gaps from a failure, which leaves nothing. */
function finish(summary: string, problems: string[]): number {
  for (const problem of problems) console.error(`mailhouse: ${disarmControls(problem)}`);
  console.log(problems.length > 0 ? `${summary}, with ${counted(problems.length, 'problem')}` : summary);
  return problems.length > 0 ? 2 : 0;
}

/** `mailhouse backup`. Returns the exit status. */
export async function backupCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: { help: flag }, allowPositionals: true });
  const [directory] = positionals;
  if (values.help || !directory || positionals.length > 1) return usage(BACKUP_USAGE, values.help);
  const settings = readSettings(process.env);
  checkDataOwner(settings.data);
  checkDataExists(settings);

  const database = await openDatabase(settings);
  try {
    const accounts = await database.account.count();
    if (accounts === 0) throw new MailhouseError('missing', `the database has no accounts; ${USE_SERVER_VARIABLES}`);
    const backup = new Backup(settings, database, resolve(directory));
    await backup.make();
    for (const link of backup.outwardLinks) {
      console.error(
        `mailhouse: ${disarmControls(link)} is a link out of its tree; what it leads to is not in the backup`,
      );
    }
    const summary = `Backed up ${counted(accounts, 'account')} and ${counted(backup.sums.size, 'file')} to ${directory}`;
    return finish(summary, backup.manifest.problems);
  } finally {
    await database.$disconnect();
  }
}

/** `mailhouse restore`. Returns the exit status. */
export async function restoreCommand(args: string[]): Promise<number> {
  const options = { help: flag, 'keep-mounts': flag, 'send-overdue': flag };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [directory] = positionals;
  if (values.help || !directory || positionals.length > 1) return usage(RESTORE_USAGE, values.help);
  const settings = readSettings(process.env);
  checkDataOwner(settings.data);
  const restore = new Restore(settings, resolve(directory), {
    keepsMounts: values['keep-mounts'] ?? false,
    sendsOverdue: values['send-overdue'] ?? false,
  });
  await restore.run();
  for (const address of restore.unmounted) console.log(`The mounted tree of ${address} is now in the data directory.`);
  if (restore.overdue > 0) {
    console.log(`${counted(restore.overdue, 'message')} of the outbox may have gone since; each sender will be asked.`);
  }
  return finish(`Restored the backup of ${restore.manifest.createdAt} to ${settings.data}`, restore.problems);
}
