import { type Identity, identityOf } from '@mailhouse/core/address/identity';
import { transportSettings } from './nmh-installation.ts';
import type { Session } from './session.ts';

/** Who the user is, from the account, mts.conf, the environment and the profile. */
export function sessionIdentity(session: Session): Identity {
  const { host, tree } = session;
  const account = host.account();
  if (tree.confined) return identityOf(tree.profile, account);
  const settings = transportSettings(session);
  const localHost = [settings.get('localname') || account.host, settings.get('localdomain')].filter(Boolean).join('.');
  return identityOf(tree.profile, { ...account, host: localHost, signature: host.environment('SIGNATURE') });
}
