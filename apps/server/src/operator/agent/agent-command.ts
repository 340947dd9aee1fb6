import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { MailhouseError } from '@mailhouse/core/errors';
import { checkSocketPath } from '../../mailboxes/agent/socket-link.ts';
import { unixUsers } from '../../mailboxes/agent/unix-users.ts';
import { readSettings } from '../../platform/settings/settings.ts';
import { serveAgent } from './serve-agent.ts';

const USAGE = `Usage: mailhouse agent --socket PATH --for UNIX_USER

Serves your own MH tree, that of $MH or ~/.mh_profile, to a Mailhouse server on this machine.
Every file stays yours. The admin mounts it with "mailhouse user add ADDRESS --agent PATH".

  --socket PATH       where to listen, in a directory that the server's user can enter
  --for UNIX_USER     the server's user, by name or id; nobody else is served`;

/** `mailhouse agent`. Returns the exit status, unless it serves. */
export async function agentCommand(args: string[]): Promise<number> {
  const options = { socket: { type: 'string' }, for: { type: 'string' }, help: { type: 'boolean' } } as const;
  const { socket, for: user, help } = parseArgs({ args, options }).values;
  if (help || !socket || !user) {
    (help ? console.log : console.error)(USAGE);
    return help ? 0 : 1;
  }
  const path = resolve(socket);
  checkSocketPath(path);
  const serverUid = (await unixUsers()).find(user);
  if (serverUid === undefined) throw new MailhouseError('missing', `this machine has no user ${user}`);
  return serveAgent(readSettings(process.env), path, serverUid);
}
