import { rootCertificates } from 'node:tls';
import { MailhouseError } from '@mailhouse/core/errors';
import { readTextFile } from '@mailhouse/store/text-file';
import { type Relay, SMTP_MECHANISMS } from '@mailhouse/transport/smtp/channel';
import { transportSettings } from '../framework/nmh-installation.ts';
import type { Session } from '../framework/session.ts';
import { findCredentials } from './credentials.ts';
import type { PostArguments } from './switches.ts';

const TRANSPORTS = ['smtp', 'sendmail/smtp', 'sendmail/pipe'] as const;
const PORTS = new Map(Object.entries({ smtp: 25, smtps: 465, submissions: 465, submission: 587 }));
/** Where Debian, Fedora and the BSDs keep the authorities that OpenSSL trusts. */
const SYSTEM_AUTHORITIES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/cert.pem',
];

export function chosenTransport(session: Session, { switches }: PostArguments) {
  const settings = transportSettings(session);
  const name = (switches.mts ?? (settings.get('mts') || 'smtp')).toLowerCase().replace(/^sendmail$/, 'sendmail/smtp');
  const kind = TRANSPORTS.find((each) => each === name);
  if (!kind) throw new MailhouseError('invalid', `unsupported mts selection "${name}"; use ${TRANSPORTS.join(', ')}`);
  return { kind, sendmail: switches.sendmail ?? (settings.get('sendmail') || '/usr/sbin/sendmail') };
}

/** What to speak SMTP with: a server, or a sendmail that this starts. */
export async function chosenRelay(session: Session, args: PostArguments): Promise<Relay> {
  const { host } = session;
  const { switches } = args;
  const settings = transportSettings(session);
  const common = {
    clientName: switches.client ?? (settings.get('clientname') || host.account().host),
    trace: switches.snoop ? (line: string) => host.writeError(`${line.replace(/\p{Cc}/gu, '?')}\n`) : undefined,
  };
  const { kind, sendmail } = chosenTransport(session, args);
  if (kind !== 'smtp') {
    const mode = switches.watch ? '-odi' : '-odb';
    const socket = await host.converse([sendmail, '-bs', mode, '-oem', '-om', ...(switches.verbose ? ['-ov'] : [])]);
    return { ...common, host: sendmail, port: 0, tls: 'none', socket };
  }
  const server = switches.server ?? (settings.get('servers')?.split(/\s/)[0] || 'localhost');
  const port = portNumber(switches.port ?? 'submission');
  const choice = args.lastOf('tls', 'initialtls', 'notls') ?? (port === 465 ? 'initialtls' : 'notls');
  const tls = ({ tls: 'starttls', initialtls: 'implicit', notls: 'none' } as const)[choice];
  const mechanism = switches.saslmech?.toUpperCase();
  if (switches.sasl && mechanism && !SMTP_MECHANISMS.some((name) => name === mechanism)) {
    throw new MailhouseError('invalid', `unsupported SASL mechanism ${mechanism}; use ${SMTP_MECHANISMS.join(', ')}`);
  }
  const source = { user: switches.user, credentials: switches.credentials };
  return {
    ...common,
    host: server,
    port,
    tls,
    verifyCertificate: switches.certverify,
    authorities: tls === 'none' ? undefined : authorities(session),
    credentials: switches.sasl ? { ...(await findCredentials(session, server, source)), mechanism } : undefined,
  };
}

function portNumber(word: string): number {
  const port = PORTS.get(word) ?? (/^\d+$/.test(word) ? Number(word) : 0);
  if (port > 0 && port < 65536) return port;
  throw new MailhouseError('invalid', `bad port ${word}; give a number, or ${[...PORTS.keys()].join(', ')}`);
}

/** As in OpenSSL, SSL_CERT_FILE takes the place of the system's. */
export function authorities({ host }: Session): string[] {
  const named = host.environment('SSL_CERT_FILE');
  for (const path of named ? [named] : SYSTEM_AUTHORITIES) {
    const text = readTextFile(host.resolvePath(path));
    if (text) return [text];
  }
  if (named) throw new MailhouseError('missing', `SSL_CERT_FILE names ${named}, which holds no certificate`);
  return [...rootCertificates];
}
