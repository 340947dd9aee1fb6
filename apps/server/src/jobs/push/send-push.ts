import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { isIP } from 'node:net';
import type { PushSubscription } from '../../platform/database/generated/client.ts';

const TIMEOUT_MS = 20_000;
const DAY_SECONDS = 24 * 3600;

export const hostOf = (endpoint: string) => new URL(endpoint).hostname.replace(/^\[|\]$/g, '');

/** Posts an encrypted message (RFC 8291) to the very `address` that was checked, and gives the status. */
export async function sendPush(
  { endpoint, p256dh, auth }: PushSubscription,
  address: string,
  payload: string,
  vapidDetails: { subject: string; publicKey: string; privateKey: string },
): Promise<number | undefined> {
  const { generateRequestDetails } = await import('web-push');
  const options = { vapidDetails, TTL: DAY_SECONDS, urgency: 'high' } as const;
  const { headers, body } = generateRequestDetails({ endpoint, keys: { p256dh, auth } }, payload, options);
  const { host, port, pathname, search } = new URL(endpoint);
  const name = hostOf(endpoint);
  const posting = request({
    method: 'POST',
    host: address,
    servername: isIP(name) ? '' : name,
    port,
    path: pathname + search,
    headers: { ...headers, host },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const [response]: IncomingMessage[] = await once(posting.on('error', () => {}).end(body), 'response');
  response?.destroy();
  return response?.statusCode;
}
