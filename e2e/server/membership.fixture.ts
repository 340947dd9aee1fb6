import { createServices } from '../../apps/server/src/jobs/services.ts';
import { openDatabase } from '../../apps/server/src/platform/database/open-database.ts';
import { readSettings } from '../../apps/server/src/platform/settings/settings.ts';
import { Client } from './client.fixture.ts';
import type { MailTree, Site } from './site.fixture.ts';

/** Uses the server's own classes on a site's database, as a command does. */
export async function withServices(site: Site, use: (services: ReturnType<typeof createServices>) => unknown) {
  const settings = readSettings(site.env);
  const database = await openDatabase(settings);
  try {
    return await use(createServices(settings, database));
  } finally {
    await database.$disconnect();
  }
}

/** Sets roles in a shared mailbox, which is first made if a tree is given. A role of null ends the membership. */
export const share = (site: Site, address: string, roles: Record<string, string | null>, tree?: MailTree) =>
  withServices(site, async ({ registry, mounts, accounts, memberships }) => {
    if (tree) await registry.add({ address, tree });
    const { id } = await mounts.withAddress(address);
    for (const [who, role] of Object.entries(roles)) await memberships.set(await accounts.holderOf(who), id, role);
  });

/** The same sign-in or token, at work on another mailbox. */
export const inMailbox = (site: Site, client: Client, address: string) =>
  Object.assign(new Client(site), {
    cookie: client.cookie,
    headers: { ...client.headers, 'mailhouse-mailbox': address },
  });
