import { MailhouseError } from '@mailhouse/core/errors';
import type { PopLogin, PopServer } from '@mailhouse/transport/pop/client';
import type { Session } from '../framework/session.ts';
import type { Arguments } from '../framework/switches.ts';
import { findCredentials } from '../posting/credentials.ts';
import { authorities } from '../posting/transport-choice.ts';
import type { popSwitches } from './switches.ts';

export type PopArguments = Pick<Arguments<typeof popSwitches>, 'switches' | 'lastOf'>;

const PORTS = new Map([
  ['pop3', 110],
  ['pop3s', 995],
]);
const TLS_MODES = { tls: 'starttls', initialtls: 'implicit', notls: 'none' } as const;

/** The server and the login that the switches and the user's credentials give. `server` starts any proxy. */
export async function popAccount(
  session: Session,
  host: string,
  args: PopArguments,
  user = args.switches.user,
): Promise<{ server(): Promise<PopServer>; login: PopLogin }> {
  const { sasl, saslmech, certverify, snoop, proxy } = args.switches;
  const tls = TLS_MODES[args.lastOf('tls', 'initialtls', 'notls') ?? 'notls'];
  const port = portOf(args.switches.port ?? (tls === 'implicit' ? 'pop3s' : 'pop3'));
  const credentials = await findCredentials(session, host, { credentials: session.setting('credentials'), user });
  const login = { ...credentials, sasl: sasl && (saslmech ?? true) };
  const trace = snoop ? (line: string) => session.host.writeError(`${line}\n`) : undefined;
  const trusted = tls === 'none' || certverify === false ? undefined : authorities(session);
  const server = async () => {
    const socket = proxy ? await session.host.converse(proxyCommand(proxy, host)) : undefined;
    return { host, port, tls, verifyCertificate: certverify, authorities: trusted, trace, socket };
  };
  return { server, login };
}

function proxyCommand(template: string, host: string): string[] {
  return ['/bin/sh', '-c', template.replaceAll('%h', '"$1"'), 'sh', host];
}

function portOf(word: string): number {
  const port = PORTS.get(word) ?? (/^\d+$/.test(word) ? Number(word) : 0);
  if (port < 1 || port > 65535) throw new MailhouseError('invalid', `bad argument -port ${word}`);
  return port;
}
