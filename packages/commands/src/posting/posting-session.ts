import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { profileOf } from '@mailhouse/core/profile/profile';
import { Session } from '../framework/session.ts';

/** These commands reach the network and read any file by themselves, which no Host could stop. */
export function refuseIfConfined({ tree, name }: Session): void {
  if (tree.confined) throw new MailhouseError('refused', `${name} runs only in a terminal`);
}

/** For post and mhmail, which cron may run for a user who has no profile. */
export async function withOptionalProfile(started: Session): Promise<Session> {
  const { host, name } = started;
  const { profilePath, home } = host.profileLocation();
  if (existsSync(profilePath)) {
    refuseIfConfined(started);
    if (existsSync(started.tree.root)) await started.loadContext();
    return started;
  }
  const root = host.resolvePath(`${home}/Mail`);
  const tree = { root, profilePath, contextPath: `${root}/context`, profile: profileOf([]), confined: false };
  return new Session({ ...host, openTree: () => tree }, name);
}
