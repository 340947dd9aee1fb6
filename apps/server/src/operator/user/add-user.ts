import { dirname, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Actor } from '../../identity/audit/audit-log.ts';
import type { Services } from '../../jobs/services.ts';
import { existingTree } from '../../mailboxes/trees/existing-tree.ts';

interface Options {
  profile?: string;
  agent?: string;
  admin?: boolean;
  'password-stdin'?: boolean;
}

function chosenTree({ settings, registry }: Services, { profile: typed, agent }: Options) {
  if (agent !== undefined && typed !== undefined)
    throw new MailhouseError('invalid', 'give --profile or --agent, not both');
  if (agent !== undefined) return registry.findAgent(resolve(agent));
  if (typed === undefined) return 'empty';
  const profile = resolve(typed);
  // Someone else's profile lies in their home, and its Path does not mean the admin's.
  return existingTree(profile, profile === settings.ownProfile ? [settings.home] : [dirname(profile), settings.home]);
}

/** `mailhouse user add`. */
export async function addUser(services: Services, actor: Actor, address: string, options: Options): Promise<string> {
  const { accounts, mounts, links, audit } = services;
  const tree = await chosenTree(services, options);
  const password = options['password-stdin'] ? (await text(process.stdin)).replace(/\r?\n$/, '') : await askPassword();

  const account = await accounts.add({ address, password, isAdmin: options.admin ?? false, tree });
  await links.cancel(account.address);
  await audit.record(actor, 'added', { subject: account.address, detail: account.isAdmin ? 'as an admin' : undefined });
  const root = tree === 'empty' ? resolve((await mounts.get(account.mailboxId)).home, 'Mail') : tree.root;
  return `Added ${account.address}, with the mail in ${root}${tree !== 'empty' && 'uid' in tree ? `, served by Unix user ${tree.uid}` : ''}`;
}

async function askPassword(): Promise<string> {
  if (!process.stdin.isTTY) throw new MailhouseError('invalid', 'there is no terminal to ask at; use --password-stdin');
  // With no output to write to, readline echoes nothing.
  const terminal = createInterface({ input: process.stdin, terminal: true });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { value, done } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new MailhouseError('invalid', 'no password was given');
    return value;
  };
  try {
    const password = await ask('Password: ');
    if (password !== (await ask('Again: '))) throw new MailhouseError('invalid', 'the two passwords differ');
    return password;
  } finally {
    terminal.close();
  }
}
