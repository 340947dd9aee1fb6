import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { MailhouseError } from '@mailhouse/core/errors';
import { normalAddress } from '../../identity/addresses/addresses.ts';
import { Administration } from '../../jobs/administration/administration.ts';
import { overview } from '../../jobs/administration/overview.ts';
import { createServices, type Services } from '../../jobs/services.ts';
import { openDatabase } from '../../platform/database/open-database.ts';
import { checkDataExists, checkDataOwner } from '../../platform/settings/data-directory.ts';
import { readSettings } from '../../platform/settings/settings.ts';
import { addUser } from './add-user.ts';
import { accountsTable, auditTable, linkLines } from './user-output.ts';

const USAGE = `Usage: mailhouse user ACTION, whether or not the server is running

  add ADDRESS                 make an account
    --profile FILE            mount the tree of this .mh_profile, instead of making a new one
    --agent PATH              mount the tree that its owner's "mailhouse agent" serves at this socket
    --admin                   make it an admin
    --password-stdin          read the password from standard input, instead of asking
  invite ADDRESS...           mail and print links that make accounts
    --admin                   make them admins
    --days N                  let the links last N days, instead of 7
    --send-to ADDRESS         mail the one link there, and make that the recovery address
  uninvite ADDRESS            withdraw an invitation
  list                        show the accounts, with usage, outbox and index, and the invitations
    --json
  set ADDRESS                 change an account
    --role admin|member
    --quota MB|default
    --send-limit N|default    recipients in 24 hours
    --add-address ADDRESS     an extra address; may be repeated
    --remove-address ADDRESS
    --agent PATH              reach its mounted tree through the agent at this socket from now on
  spool ADDRESS PATH          let a mounted account take the mail of this mbox, MMDF file or Maildir
    --locking METHOD          fcntl (the default), dot, flock or lockf
  spool ADDRESS --off
  disable ADDRESS             sign it out, and refuse its sign-ins and its mail
  enable ADDRESS
  reset ADDRESS               mail and print a link that sets a new password
    --everything              first remove every credential, device and token
  remove ADDRESS              remove an account, and leave its mail
    --delete-mail             delete the mail too, unless it was mounted
  log [ADDRESS]               show the audit log, newest first
    --count N                 show N events, instead of 50
    --json`;

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const options = {
  ...{ profile: text, days: text, 'send-to': text, role: text, quota: text, 'send-limit': text, count: text },
  ...{ admin: flag, 'password-stdin': flag, json: flag, everything: flag, 'delete-mail': flag, help: flag },
  ...{ agent: text, locking: text, off: flag },
  'add-address': { ...text, multiple: true },
  'remove-address': { ...text, multiple: true },
} as const;

const parse = (args: string[]) => parseArgs({ args, options, allowPositionals: true });
type Values = ReturnType<typeof parse>['values'];

interface Call {
  services: Services;
  admin: Administration;
  address: string;
  addresses: string[];
  values: Values;
}

interface Action {
  /** The fewest and the most words, if that is not one. */
  takes?: [number, number];
  options?: (keyof Values)[];
  /** Returns what to print. */
  run(call: Call): Promise<unknown>;
}

const ACTOR = { name: 'command line', source: '' };

function whole(name: string, value: string, least: number, most: number): number {
  if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
  throw new MailhouseError('invalid', `--${name} must be a whole number from ${least} to ${most}, not "${value}"`);
}

function limit(name: string, value: string | undefined, least: number): number | null | undefined {
  if (value === undefined) return undefined;
  return value === 'default' ? null : whole(name, value, least, 1e9);
}

async function invite({ admin, addresses, values }: Call): Promise<string> {
  const sendTo = values['send-to'];
  if (sendTo && addresses.length > 1) throw new MailhouseError('invalid', '--send-to is for one invitation at a time');
  const shared = { sendTo, isAdmin: values.admin ?? false, days: whole('days', values.days ?? '7', 1, 90) };
  return linkLines(await admin.invite(addresses.map((address) => ({ address, ...shared }))));
}

async function set({ services, admin, address, values }: Call): Promise<string | undefined> {
  const { role, 'add-address': added = [], 'remove-address': removing = [] } = values;
  if (Object.keys(values).length === 0) throw new MailhouseError('invalid', 'user set needs an option to say what');
  if (role !== undefined && role !== 'admin' && role !== 'member') {
    throw new MailhouseError('invalid', `--role must be admin or member, not "${role}"`);
  }
  const [, ...extras] = await services.addresses.of((await admin.account(address)).mailboxId);
  const removed = removing.map(normalAddress);
  const unknown = removed.find((extra) => !extras.includes(extra));
  if (unknown !== undefined) throw new MailhouseError('missing', `${unknown} is not an extra address of ${address}`);
  await admin.change(address, {
    isAdmin: role === undefined ? undefined : role === 'admin',
    quotaMegabytes: limit('quota', values.quota, 1),
    sendLimit: limit('send-limit', values['send-limit'], 0),
    extraAddresses: [...extras.filter((extra) => !removed.includes(extra)), ...added],
  });
  if (values.agent === undefined) return undefined;
  const { root, uid } = await admin.setAgent(address, resolve(values.agent));
  return `The mail of ${address} is in ${root}, served by Unix user ${uid}`;
}

const ACTIONS: Record<string, Action> = {
  add: {
    options: ['profile', 'agent', 'admin', 'password-stdin'],
    run: ({ services, address, values }) => addUser(services, ACTOR, address, values),
  },
  invite: { takes: [1, Infinity], options: ['admin', 'days', 'send-to'], run: invite },
  uninvite: { run: ({ admin, address }) => admin.uninvite(address) },
  list: {
    takes: [0, 0],
    options: ['json'],
    run: ({ services, values }) => overview(services).then((all) => (values.json ? all : accountsTable(all))),
  },
  set: { options: ['role', 'quota', 'send-limit', 'add-address', 'remove-address', 'agent'], run: set },
  spool: {
    takes: [1, 2],
    options: ['locking', 'off'],
    run({ admin, address, addresses: [, path], values: { locking, off = false } }) {
      if (off === (path !== undefined)) throw new MailhouseError('invalid', 'user spool takes either a path or --off');
      return admin.setSpool(address, path, locking);
    },
  },
  disable: { run: ({ admin, address }) => admin.change(address, { isDisabled: true }) },
  enable: { run: ({ admin, address }) => admin.change(address, { isDisabled: false }) },
  reset: {
    options: ['everything'],
    run: async ({ admin, address, values }) => linkLines([await admin.reset(address, values.everything ?? false)]),
  },
  remove: {
    options: ['delete-mail'],
    async run({ admin, address, values }) {
      const withMail = values['delete-mail'] ?? false;
      const { profile } = await admin.remove(address, withMail);
      if (withMail) return `Removed ${address}, with the mail`;
      return `Removed ${address}. The mail stays${profile ? `; its profile is ${profile}` : ' with its owner'}`;
    },
  },
  log: {
    takes: [0, 1],
    options: ['count', 'json'],
    async run({ services, address, values }) {
      const count = whole('count', values.count ?? '50', 1, 1_000_000);
      const events = await services.audit.list({ address: normalAddress(address), count });
      return values.json ? events : auditTable(events);
    },
  },
};

/** `mailhouse user`. Returns the exit status. */
export async function userCommand(args: string[]): Promise<number> {
  const { values, positionals } = parse(args);
  const [name = '', ...addresses] = positionals;
  const action = Object.hasOwn(ACTIONS, name) ? ACTIONS[name] : undefined;
  const [fewest, most] = action?.takes ?? [1, 1];
  if (values.help || !action || addresses.length < fewest || addresses.length > most) {
    (values.help ? console.log : console.error)(USAGE);
    return values.help ? 0 : 1;
  }
  const stray = Object.keys(values).find((given) => !action.options?.some((known) => known === given));
  if (stray) throw new MailhouseError('invalid', `--${stray} is not an option of "user ${name}"`);

  const settings = readSettings(process.env);
  checkDataOwner(settings.data);
  if (name !== 'add') checkDataExists(settings);
  const database = await openDatabase(settings);
  const services = createServices(settings, database);
  try {
    const admin = new Administration(services, ACTOR);
    const output = await action.run({ services, admin, address: addresses[0] ?? '', addresses, values });
    if (output) console.log(typeof output === 'string' ? output : JSON.stringify(output, null, 2));
    return 0;
  } finally {
    await services.mailboxes.stop();
    await database.$disconnect();
  }
}
