import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { type Finding, type Findings, failure, reasonOf } from '@mailhouse/mailbox/health/finding';
import { AgentAway } from '../../mailboxes/agent/agent-connection.ts';
import { Mailboxes } from '../../mailboxes/mailboxes.ts';
import { Mounts, type RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import { Peers } from '../../platform/cluster/peers.ts';
import { databaseName, openDatabase, sqlitePath } from '../../platform/database/open-database.ts';
import { checkDataOwner } from '../../platform/settings/data-directory.ts';
import { readSettings, type Settings } from '../../platform/settings/settings.ts';
import { checkData } from './check-data.ts';
import { checkDatabase } from './check-database.ts';
import { checkRelay } from './check-relay.ts';
import { checkSettings } from './check-settings.ts';

const USAGE = `Usage: mailhouse doctor

Checks the settings, the data directory, the database, the relay, and the permissions and
locks of every account's tree. Use the server's user and its MAILHOUSE_* variables.`;

const AS_THE_SERVER = "Use the server's user and variables. If it has never run, start it once.";

class Report {
  failures = 0;

  /** `advice` is for a check that can't be finished. */
  async check(subject: string, advice: string, run: () => Findings): Promise<void> {
    const findings: Finding[] = [];
    try {
      for await (const finding of run()) findings.push(finding);
    } catch (error) {
      findings.push(failure(reasonOf(error).trim(), advice));
    }
    this.failures += findings.filter(({ level }) => level === 'FAIL').length;
    const lines = findings.map((each) => `${each.level}  ${subject}: ${each.what}\n      ${each.advice}`);
    console.log(disarmControls(lines.join('\n') || `ok    ${subject}`));
  }
}

function mustExist(path: string): void {
  if (!existsSync(path)) throw new MailhouseError('missing', `there is no ${path}`);
}

/** `mailhouse doctor`. Returns the exit status. */
export async function doctorCommand(args: string[]): Promise<number> {
  if (args.length > 0) {
    (args.includes('--help') ? console.log : console.error)(USAGE);
    return args.includes('--help') ? 0 : 1;
  }
  const report = new Report();
  await report.check('settings', 'The server will not start until that is mended.', () =>
    checkSettings(readSettings(process.env)),
  );
  if (report.failures > 0) return 1;

  const settings = readSettings(process.env);
  const { data, smtpUrl } = settings;
  await report.check(smtpUrl ? `relay ${new URL(smtpUrl).host}` : 'relay', AS_THE_SERVER, () => checkRelay(settings));
  let isOurs = false;
  await report.check(`data directory ${data}`, AS_THE_SERVER, () => {
    mustExist(data);
    checkDataOwner(data);
    isOurs = true;
    return checkData(settings);
  });
  if (isOurs) await checkAccounts(report, settings);
  return report.failures > 0 ? 1 : 0;
}

async function checkAccounts(report: Report, settings: Settings): Promise<void> {
  const { data, databaseUrl, maxMessageBytes } = settings;
  const advice = databaseUrl
    ? 'Check that PostgreSQL is running, and MAILHOUSE_DATABASE_URL.'
    : 'Check MAILHOUSE_DATA and MAILHOUSE_DATABASE_URL. For a damaged file, restore a backup.';
  const mounts: RegisteredMount[] = [];
  await report.check(`database ${databaseName(settings)}`, advice, async function* () {
    if (!databaseUrl) mustExist(sqlitePath(data));
    const database = await openDatabase(settings);
    try {
      yield* checkDatabase(database, settings);
      mounts.push(...(await new Mounts(database, settings).all()));
    } finally {
      await database.$disconnect();
    }
  });
  const mailboxes = new Mailboxes(settings, new Peers());
  for (const mount of mounts) {
    await report.check(`tree of ${mount.address}`, 'Try again.', async function* () {
      yield* await mailboxes
        .of(mount)
        .check(maxMessageBytes)
        .catch((error) => {
          if (!(error instanceof AgentAway)) throw error;
          return [failure(error.reason, 'Have its owner start "mailhouse agent". Until then its mail is deferred.')];
        });
    });
  }
  await mailboxes.stop();
}
