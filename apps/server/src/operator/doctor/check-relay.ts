import { type Findings, failure, warning } from '@mailhouse/mailbox/health/finding';
import { ConnectionFailure } from '@mailhouse/transport/connection';
import { relaySizeLimit } from '@mailhouse/transport/smtp/submit';
import { relayAt } from '../../platform/settings/relay-url.ts';
import type { Settings } from '../../platform/settings/settings.ts';

const PATIENCE_MS = 15_000;

function adviceFor({ code, message }: ConnectionFailure): string {
  if (code === 534 || code === 535)
    return 'Check the user and the password in MAILHOUSE_SMTP_URL, both percent-encoded.';
  if (/certificate/i.test(message))
    return "Use the certificate's own host name, or name its authority in NODE_EXTRA_CA_CERTS.";
  return 'Check the host, the port and the scheme of MAILHOUSE_SMTP_URL, and that the relay is running.';
}

/** Connects and signs in as for a message, and sends none. */
export async function* checkRelay({ smtpUrl }: Settings): Findings {
  if (!smtpUrl) {
    return yield warning(
      'there is none, so invitations and resets are not mailed, and only accounts with their own can write to the outside',
      'Set MAILHOUSE_SMTP_URL.',
    );
  }
  const relay = relayAt(new URL(smtpUrl));
  try {
    await relaySizeLimit({ ...relay, timeoutMs: PATIENCE_MS });
  } catch (error) {
    if (!(error instanceof ConnectionFailure)) throw error;
    yield failure(`${relay.host}:${relay.port}: ${error.message}`, adviceFor(error));
  }
}
