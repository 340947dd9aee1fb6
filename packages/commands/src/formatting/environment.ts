import { type Identity, identityOf } from '@mailhouse/core/address/identity';
import type { FormatEnvironment } from '@mailhouse/core/format/machine';
import type { Session } from '../framework/session.ts';
import { terminalCapability, terminalCharset } from './terminal.ts';
import { transportSetting } from './transport-settings.ts';

/**
 * Calls `compile` with the session's environment for formats. If the form turns out to use the terminal's
 * capabilities, they are fetched and it is compiled again.
 */
export async function withFormatEnvironment<T>(
  session: Session,
  compile: (environment: FormatEnvironment) => T,
): Promise<T> {
  const { host, tree } = session;
  const capabilities = new Map<string, string | undefined>();
  const environment: FormatEnvironment = {
    identity: sessionIdentity(session),
    now: host.now(),
    charset: terminalCharset(session),
    profile: { get: (name) => session.setting(name) },
    getenv: tree.confined ? undefined : (name) => host.environment(name),
    capability(name) {
      if (!capabilities.has(name)) capabilities.set(name, undefined);
      return capabilities.get(name);
    },
  };
  const compiled = compile(environment);
  if (capabilities.size === 0) return compiled;
  for (const name of capabilities.keys()) capabilities.set(name, await terminalCapability(session, name));
  return compile(environment);
}

function sessionIdentity(session: Session): Identity {
  const { host, tree } = session;
  const account = host.account();
  if (tree.confined) return identityOf(tree.profile, account);
  const name = transportSetting(session, 'localname') ?? account.host;
  const localHost = [name, transportSetting(session, 'localdomain')].filter(Boolean).join('.');
  return identityOf(tree.profile, { ...account, host: localHost, signature: host.environment('SIGNATURE') });
}
