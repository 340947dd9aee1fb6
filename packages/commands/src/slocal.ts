import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { identityOf } from '@mailhouse/core/address/identity';
import { formatDate } from '@mailhouse/core/date/format-date';
import { runRules } from '@mailhouse/core/delivery/engine';
import { parseRuleFile, type Rule } from '@mailhouse/core/delivery/rule-file';
import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { concatBytes, decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { deliverOnce } from '@mailhouse/store/delivery/delivered-ids';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import { defineCommand } from './framework/command.ts';
import type { Host, LocalUser } from './framework/host.ts';
import { nmhEtcPath, readTransportSettings } from './framework/nmh-installation.ts';
import type { Session } from './framework/session.ts';
import { appendToFile, type LocalDelivery, performAction } from './receiving/actions.ts';
import { spoolPath } from './receiving/spool.ts';

export default defineCommand({
  usage: '[switches]',
  switches: {
    addr: { argument: 'address', help: 'The address that the message was sent to.' },
    user: { argument: 'name', help: 'Deliver for this user; only root may name another.' },
    file: { argument: 'file', help: 'Read the message from this file, not standard input.' },
    sender: { argument: 'address', help: 'The envelope sender, in place of that of the "From " line.' },
    mailbox: { argument: 'file', help: 'The maildrop for mail that no rule delivers.' },
    info: { argument: 'data', help: 'The value of $(info) in commands.' },
    maildelivery: { argument: 'file', help: 'Read the rules from this file, not ~/.maildelivery.' },
    verbose: { negatable: true, help: 'Print each action and its outcome.' },
    suppressdup: { negatable: true, help: 'Drop a message whose Message-ID was delivered before.' },
    debug: { help: 'Describe the message and each rule on standard error.' },
  },
  worksWithoutProfile: true,
  isDelivery: true,
  async run(session, { switches, operands }) {
    const { host } = session;
    if (operands.length > 0) throw new MailhouseError('invalid', 'only switch arguments are supported');
    const user = await host.findUser(switches.user);
    if (!user) throw new MailhouseError('missing', `no such local user as ${switches.user ?? host.account().user}`);
    await host.becomeUser(user);
    const inHome = (path: string) => resolve(user.home, path);
    const { file } = switches;
    const input = file ? attempt(`unable to open ${file}`, () => readFileSync(inHome(file))) : host.readInput();
    const { message, sender } = withoutEnvelope(host, input);
    const delivery: LocalDelivery = {
      session,
      user,
      message,
      header: readHeader(bytesSource(message)),
      sender: switches.sender ?? sender,
      address: switches.addr ?? ownAddress(session, user),
      info: switches.info ?? '',
      report: (text) => switches.verbose && session.print(disarmControls(text)),
      debug: (text) => switches.debug && host.writeError(`${disarmControls(text)}\n`),
    };
    const rulesPath = inHome(switches.maildelivery ?? '.maildelivery');
    const deliver = () => deliverByRules(delivery, rulesPath, inHome(switches.mailbox ?? spoolPath(host, user)));
    const id = switches.suppressdup && fieldValue(delivery.header, 'Message-ID');
    if (!id) return deliver();
    const earlier = await deliverOnce(`${rulesPath}.ids`, id, now(host), deliver);
    if (earlier) delivery.report(`Message-ID: ${id}\n            already received on ${earlier}`);
  },
});

function now(host: Host): string {
  return formatDate(host.now(), host.zoneMinutes(host.now()));
}

/** As in nmh, the `From ` line that a mail server puts first gives way to a Delivery-Date field. */
function withoutEnvelope(host: Host, input: Uint8Array): { message: Uint8Array; sender: string } {
  const lineEnd = input.subarray(0, 1024).indexOf(0x0a) + 1;
  const [, sender] = /^From (?!\s*:) *(\S*)/.exec(decodeLossless(input.subarray(0, lineEnd))) ?? [];
  if (sender === undefined) return { message: input, sender: '' };
  return { message: concatBytes([encodeLossless(`Delivery-Date: ${now(host)}\n`), input.subarray(lineEnd)]), sender };
}

function ownAddress(session: Session, { name }: LocalUser): string {
  try {
    return identityOf(session.tree.profile, { ...session.host.account(), user: name }).user;
  } catch (error) {
    if (error instanceof MailhouseError) return name;
    throw error;
  }
}

async function deliverByRules(delivery: LocalDelivery, rulesPath: string, mailbox: string): Promise<void> {
  const { session, user, sender, address, info } = delivery;
  delivery.debug(JSON.stringify({ user: user.name, home: user.home, address, sender, info, mailbox }));
  const systemPath = readTransportSettings(session.host).get('maildelivery') || nmhEtcPath('maildelivery');
  const obeys = (path: string, owners: readonly number[]) =>
    runRules(trustedRules(delivery, path, owners), delivery, (rule) => performAction(delivery, rule));
  if (await obeys(rulesPath, [0, user.uid])) return;
  if (systemPath && (await obeys(systemPath, [0]))) return;
  delivery.report('(delivering to standard mail spool)');
  const failure = await appendToFile(delivery, mailbox, 'mbox');
  // Nothing has the message, so the mail server must keep it.
  if (failure) throw new MailhouseError('system', failure);
}

/** Rules run programs, so a file that someone else could have written is not read. */
function trustedRules(
  { session, user, report, debug }: LocalDelivery,
  path: string,
  owners: readonly number[],
): Rule[] {
  const stats = tolerate(['ENOENT', 'ENOTDIR', 'EACCES'], () => statSync(path));
  if (!stats) return [];
  if (!owners.includes(stats.uid) || stats.mode & 0o022) {
    const facts = `su=${Number(owners.length === 1)},uid=${user.uid},owner=${stats.uid},mode=0${stats.mode.toString(8)}`;
    report(`WARNING: ${path} has bad ownership/modes (${facts})`);
    return [];
  }
  return parseRuleFile(readTextFile(path) ?? '').flatMap(({ rule, problem }, at) => {
    if (problem) session.warn(`${path}:${at + 1}: ${problem}, continuing...`);
    if (rule) debug(`${path}:${at + 1}: ${JSON.stringify(rule)}`);
    return rule ?? [];
  });
}
