import { request } from 'node:https';
import { isIP } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import type { WaysToUnsubscribe } from '@mailhouse/core/reading/unsubscribe';
import { resolveMailedHost } from '../../platform/network/public-host.ts';

const WAIT_MS = 15_000;

const hostOf = (url: URL) => url.hostname.replace(/^\[|\]$/g, '');

export async function unsubscribe({ oneClick }: WaysToUnsubscribe): Promise<void> {
  if (!oneClick || !URL.canParse(oneClick)) {
    throw new MailhouseError('invalid', 'This message offers no way to unsubscribe in one click.');
  }
  const url = new URL(oneClick);
  await postOneClick(url, await resolveMailedHost(hostOf(url)));
}

/** The request of RFC 8058, to `address` and no other: a redirect is a failure. */
export function postOneClick(url: URL, address: string): Promise<void> {
  const failure = (reason: string) => new MailhouseError('system', `The list's server, ${url.host}, ${reason}.`);
  return new Promise((resolve, reject) => {
    request({
      method: 'POST',
      host: address,
      port: url.port,
      path: url.pathname + url.search,
      servername: isIP(hostOf(url)) ? '' : url.hostname,
      headers: { host: url.host, 'content-type': 'application/x-www-form-urlencoded' },
      signal: AbortSignal.timeout(WAIT_MS),
    })
      .on('response', (response) => {
        const { statusCode = 0 } = response;
        response.destroy();
        if (statusCode >= 200 && statusCode < 300) resolve();
        else reject(failure(`answered with the status ${statusCode}`));
      })
      .on('error', (error: NodeJS.ErrnoException) => reject(failure(`could not be reached (${error.code})`)))
      .end('List-Unsubscribe=One-Click');
  });
}
