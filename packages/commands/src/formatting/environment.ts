import type { FormatEnvironment } from '@mailhouse/core/format/machine';
import { sessionIdentity } from '../framework/identity.ts';
import type { Session } from '../framework/session.ts';
import { terminalCapability, terminalCharset } from './terminal.ts';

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
