import { type Findings, warning } from '@mailhouse/mailbox/health/finding';
import type { Settings } from '../../platform/settings/settings.ts';

const isLoopback = (host: string) => /^(?:localhost|127(?:\.\d+){3}|::1)$/.test(host);

export function* checkSettings({ unknownVariables, host, origin, trustedProxies }: Settings): Findings {
  for (const name of unknownVariables) yield warning(`${name} is not a setting`, 'Check its spelling.');
  const isSecure = origin?.startsWith('https:');
  if (!isLoopback(host) && !isSecure) {
    yield warning(
      `the server listens on ${host} and has no https:// address, so passwords cross the network in the clear`,
      'Put a TLS proxy before it, and set MAILHOUSE_URL.',
    );
  }
  if (isSecure && trustedProxies.length === 0) {
    yield warning(
      "no proxy is trusted, so every visitor has the proxy's address, and shares its limit on sign-ins",
      "Set MAILHOUSE_TRUSTED_PROXIES to the proxy's address.",
    );
  }
}
