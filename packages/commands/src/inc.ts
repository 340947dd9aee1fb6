import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { DEFAULT_SCAN_FORMAT } from '@mailhouse/core/forms/scan-forms';
import { folderExists, isWritable } from '@mailhouse/store/folders';
import { type DroppedMessage, readMaildrop } from '@mailhouse/store/maildrop/read';
import { hasMail, takeMaildrop } from '@mailhouse/store/maildrop/take';
import { formatSwitches } from './formatting/chosen-format.ts';
import { defineCommand } from './framework/command.ts';
import { ensureFolder, givenFolder } from './framework/folder-names.ts';
import { transportSettings } from './framework/nmh-installation.ts';
import type { Session } from './framework/session.ts';
import { popSwitches } from './pop/switches.ts';
import { arrivalLines } from './receiving/arrival-lines.ts';
import { Incorporation } from './receiving/incorporation.ts';
import { spoolLocking, spoolPath } from './receiving/spool.ts';

const { host: hostSwitch, user, port, ...securitySwitches } = popSwitches;

export default defineCommand({
  usage: '[+folder] [switches]',
  switches: {
    audit: { argument: 'audit-file', negatable: true, help: 'Add the scan lines to this file too.' },
    changecur: { negatable: true, help: 'Make the first new message current (the default).' },
    file: { argument: 'name', help: 'Take the mail from this mbox, MMDF file or Maildir.' },
    ...formatSwitches,
    host: hostSwitch,
    user,
    port,
    silent: { negatable: true, help: 'Print nothing and ask nothing.' },
    truncate: { negatable: true, help: 'Remove the mail from where it was (the default, unless -file is given).' },
    width: { argument: 'columns', help: 'Cut each line at this width; 0 means never.' },
    version: { help: 'Print the version.' },
    help: { help: 'List the switches.' },
    ...securitySwitches,
  },
  async run(session, args) {
    const { host } = session;
    if (args.words.length > 0) throw new MailhouseError('invalid', `usage: ${session.name} [+folder] [switches]`);
    const { file, audit, silent = false, changecur = true, truncate = file === undefined } = args.switches;
    const folder = givenFolder(session, args) ?? session.inbox;
    const lineOf = await arrivalLines(session, args.given, args.switches.width, DEFAULT_SCAN_FORMAT);
    const begin = (origin: string) => {
      if (silent && !folderExists(session.tree, folder)) {
        throw new MailhouseError('missing', `folder ${folder} does not exist`);
      }
      ensureFolder(session, folder);
      return new Incorporation(session, { folder, lineOf, silent, changecur, origin, audit: audit || undefined });
    };

    const popHost = args.switches.host ?? (host.environment('MAILHOST') || transportSettings(session).get('pophost'));
    if (popHost && file === undefined) {
      const { incorporateFromPop } = await import('./pop/incorporate.ts');
      return incorporateFromPop(session, popHost, args, { truncate, begin });
    }
    const path = file === undefined ? maildropPath(session) : host.resolvePath(file);
    if (!hasMail(path)) throw new MailhouseError('missing', 'no mail to incorporate');
    const stats = statSync(path);
    const incorporation = begin(file === undefined ? '' : ` -ms ${path}`);
    const date = Math.floor(stats.mtimeMs / 1000);
    const take = (messages: Iterable<DroppedMessage>) => incorporation.add(messages, date);
    const empties = truncate && (stats.isDirectory() || isWritable(path));
    const isEmptied = await (empties ? takeMaildrop(path, spoolLocking(host), take) : take(readMaildrop(path)));
    // Only now: if the reader of our output has gone, we end at the first line, and the mail would come twice.
    await incorporation.announce();
    if (empties && !isEmptied) session.warn(`${path} changed while it was read, so it is not zero'd`);
    if (!empties && !silent && !stats.isDirectory()) session.print(`${path} not zero'd`);
  },
});

function maildropPath(session: Session): string {
  const { host, tree } = session;
  const named = host.environment('MAILDROP') || session.setting('MailDrop');
  if (named) return /^\.\.?\//.test(named) ? host.resolvePath(named) : resolve(tree.root, named);
  return spoolPath(host, { name: host.account().user, home: host.profileLocation().home });
}
