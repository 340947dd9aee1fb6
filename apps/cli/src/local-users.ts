import { spawnSync } from 'node:child_process';
import { homedir, userInfo } from 'node:os';
import type { LocalUser } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { readTextFile } from '@mailhouse/store/text-file';

function ownUser(): LocalUser | undefined {
  try {
    const { username, uid, gid, shell } = userInfo();
    return { name: username, uid, gid, home: homedir(), shell: shell || '/bin/sh' };
  } catch {
    // A container may run under a number that has no account.
    return undefined;
  }
}

export function findUser(name?: string): LocalUser | undefined {
  const own = ownUser();
  if (name === undefined || name === own?.name) return own;
  // getent(1), where there is one, also knows the users of a directory service.
  const listed = spawnSync('getent', ['passwd', '--', name], { encoding: 'utf8' }).stdout;
  const entries = (listed || readTextFile('/etc/passwd') || '').split('\n').map((line) => line.split(':'));
  const [, , uid, gid, , home, shell] = entries.find(([first]) => first === name) ?? [];
  return home === undefined ? undefined : { name, uid: Number(uid), gid: Number(gid), home, shell: shell || '/bin/sh' };
}

export function becomeUser({ name, uid, gid, home }: LocalUser): void {
  if (process.geteuid?.() === uid) return;
  if (process.geteuid?.() !== 0) throw new MailhouseError('refused', `only root may deliver for ${name}`);
  // Node has this call, but its types don't.
  Reflect.get(process, 'initgroups')(name, gid);
  process.setgid?.(gid);
  process.setuid?.(uid);
  process.env.HOME = home;
  for (const variable of ['MH', 'MHCONTEXT']) delete process.env[variable];
}
