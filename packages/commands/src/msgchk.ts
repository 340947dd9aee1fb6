import { statSync } from 'node:fs';
import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import { hasMail } from '@mailhouse/store/maildrop/take';
import { tolerate } from '@mailhouse/store/system-error';
import { defineCommand } from './framework/command.ts';
import { transportSettings } from './framework/nmh-installation.ts';
import type { Session } from './framework/session.ts';
import type { GivenSwitch } from './framework/switches.ts';
import type { PopArguments } from './pop/account.ts';
import { popSwitches } from './pop/switches.ts';
import { spoolPath } from './receiving/spool.ts';

interface Finding {
  isWaiting: boolean;
  /** The rest of a sentence that starts "You have" or "You don't have". */
  text: string;
}

const { host, user, port, snoop, sasl, saslmech, authservice, ...securitySwitches } = popSwitches;

export default defineCommand({
  usage: '[switches] [users ...]',
  switches: {
    date: { negatable: true, help: 'Say when the mail was last read (the default).' },
    notify: {
      argument: 'type',
      help: 'Report on maildrops that have `mail`, have `nomail`, or on `all` (the default).',
    },
    nonotify: { argument: 'type', help: 'Do not report on those.' },
    host,
    user,
    port,
    version: { help: 'Print the version.' },
    help: { help: 'List the switches.' },
    snoop,
    sasl,
    saslmech,
    authservice,
    ...securitySwitches,
  },
  async run(session, args) {
    const reported = reportedKinds(args.given);
    const popHost = args.switches.host ?? transportSettings(session).get('pophost');
    let without = 0;
    for (const name of args.operands.length > 0 ? args.operands : [undefined]) {
      const finding = popHost
        ? await checkPop(session, popHost, args, name)
        : await checkSpool(session, name, args.switches.date ?? true);
      if (!finding) continue;
      const { isWaiting, text } = finding;
      if (!isWaiting) without++;
      const [has, lacks] =
        name === undefined ? ['You have', "You don't have"] : [`${name} has`, `${name} doesn't have`];
      if (reported.has(isWaiting ? 'mail' : 'nomail')) session.print(`${isWaiting ? has : lacks} ${text}`);
    }
    return Math.min(without, 255);
  },
});

function reportedKinds(given: readonly GivenSwitch[]): Set<string> {
  const kinds = new Set(['mail', 'nomail']);
  for (const { name, value } of given.filter((each) => each.name.endsWith('notify'))) {
    const type = ['all', 'mail', 'nomail'].find((each) => value && each.startsWith(String(value)));
    if (!type) throw new MailhouseError('invalid', `-${name} ${value} unknown`);
    for (const kind of type === 'all' ? ['mail', 'nomail'] : [type]) kinds[name === 'notify' ? 'add' : 'delete'](kind);
  }
  return kinds;
}

async function checkSpool(session: Session, name: string | undefined, isDated: boolean): Promise<Finding | undefined> {
  const owner = await session.host.findUser(name);
  if (!owner) return void session.warn(`no such user as ${name ?? session.host.account().user}`);
  const path = spoolPath(session.host, owner);
  const stats = tolerate(['ENOENT', 'ENOTDIR', 'EACCES'], () => statSync(path));
  if (!stats) return { isWaiting: false, text: 'any mail waiting' };
  const [read = 0, written = 0] = [stats.atimeMs, stats.mtimeMs].map((time) => Math.floor(time / 1000));
  const date = isDated ? `; last read on ${formatDate(read, session.host.zoneMinutes(read))}` : '';
  const isWaiting = hasMail(path);
  return { isWaiting, text: `${!isWaiting ? 'any' : read <= written ? 'new' : 'old'} mail waiting${date}` };
}

async function checkPop(session: Session, popHost: string, args: PopArguments, name?: string): Promise<Finding> {
  const [{ popAccount }, { withPop }] = await Promise.all([
    import('./pop/account.ts'),
    import('@mailhouse/transport/pop/client'),
  ]);
  const { server, login } = await popAccount(session, popHost, args, name);
  const entries = await withPop(await server(), login, (client) => client.list());
  if (entries.length === 0) return { isWaiting: false, text: `any mail waiting on ${popHost}` };
  const bytes = entries.reduce((sum, { size }) => sum + size, 0);
  const count = `${entries.length} message${entries.length === 1 ? '' : 's'}`;
  return { isWaiting: true, text: `${count} (${bytes} bytes) on ${popHost}` };
}
