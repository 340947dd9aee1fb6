import type { Relay } from '@mailhouse/transport/smtp/channel';

export function relayAt({ protocol, hostname, port, username, password }: URL): Relay {
  const isTls = protocol === 'smtps:';
  const host = hostname.replace(/^\[|\]$/g, '');
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|::1)$/.test(host);
  return {
    host,
    port: Number(port) || (isTls ? 465 : username ? 587 : 25),
    // A password never crosses a network in the clear. A mail server on this machine rarely has a valid certificate.
    tls: isTls
      ? 'implicit'
      : username
        ? isLoopback
          ? 'opportunistic'
          : 'starttls'
        : isLoopback
          ? 'none'
          : 'opportunistic',
    ...(username && { credentials: { user: decodeURIComponent(username), password: decodeURIComponent(password) } }),
  };
}
