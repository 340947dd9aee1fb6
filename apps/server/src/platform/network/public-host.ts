import { lookup } from 'node:dns/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import ipaddr from 'ipaddr.js';
import type { Settings } from '../settings/settings.ts';

/** Not loopback, private, link-local or otherwise set aside, in either family or one wrapped in the other. */
export function isPublicAddress(address: string): boolean {
  const parsed = ipaddr.process(address);
  // All of global unicast is in 2000::/3.
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')));
}

/**
 * The address to connect to for a host that a user typed. Connect to this very address: a second
 * look-up could answer with a private one.
 */
export function resolveTypedHost(host: string, account: { isAdmin: boolean }, settings: Settings): Promise<string> {
  const rule = 'which only an admin may use, unless MAILHOUSE_ALLOW_PRIVATE_HOSTS is set';
  return resolveHost(host, account.isAdmin || settings.allowsPrivateHosts, rule);
}

/** The same for a host that a message names. A stranger chose it, so nothing makes a private one acceptable. */
export function resolveMailedHost(host: string): Promise<string> {
  return resolveHost(host, false, 'which the server never calls at the word of a message');
}

async function resolveHost(host: string, mayBePrivate: boolean, rule: string): Promise<string> {
  const found = await lookup(host, { all: true }).catch((cause) => {
    throw new MailhouseError('system', `The host ${host} was not found (${cause.code}).`, { cause });
  });
  if (!mayBePrivate && !found.every(({ address }) => isPublicAddress(address))) {
    throw new MailhouseError('refused', `${host} is a loopback or private address, ${rule}.`);
  }
  // A machine without a route for IPv6 is far commoner than one without for IPv4.
  return (found.find(({ family }) => family === 4) ?? found[0])?.address ?? host;
}
