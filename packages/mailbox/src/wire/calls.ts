import { MailhouseError } from '@mailhouse/core/errors';
import type { Mailbox } from '../mailbox.ts';

export type Call = (name: keyof Mailbox, args: unknown[]) => Promise<unknown>;

/** A mailbox whose every method is handed to `call`. */
export function mailboxOver(call: Call): Mailbox {
  return new Proxy({} as Mailbox, {
    // With a `then`, it could not be the result of a promise.
    get: (_, name: keyof Mailbox | 'then') => (name === 'then' ? undefined : (...args: unknown[]) => call(name, args)),
  });
}

/** The other half: runs a call that has arrived by name. */
export async function callOn(mailbox: Mailbox, name: string, args: unknown[]): Promise<unknown> {
  if (Object.hasOwn(mailbox, name)) return Reflect.apply(Reflect.get(mailbox, name), mailbox, args);
  throw new MailhouseError('system', `This mailbox is served by an older Mailhouse, which has no call ${name}.`);
}
