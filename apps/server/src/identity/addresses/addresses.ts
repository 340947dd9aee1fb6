import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';

export const addressSchema = z.string().max(320);

export const normalAddress = (address: string) => address.trim().toLowerCase();

export const domainOf = (address: string) => address.slice(address.lastIndexOf('@') + 1);

/** To MH a `*` is a wildcard, and some relays take `%` and `!` for a route to another domain. */
export function checkedAddress(typed: string): string {
  const address = normalAddress(typed);
  if (address.length > 254 || !z.regexes.html5Email.test(address)) {
    throw new MailhouseError('invalid', `"${typed}" is not an email address`);
  }
  if (/[*%!]/.test(address)) throw new MailhouseError('invalid', `"${typed}" can't be used, because it has *, % or !`);
  return address;
}
