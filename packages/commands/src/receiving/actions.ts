import { resolve } from 'node:path';
import { type Rule, splitWords } from '@mailhouse/core/delivery/rule-file';
import { plainCommand } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import { fieldValue, type Header } from '@mailhouse/core/message/header';
import type { MaildropFormat } from '@mailhouse/store/maildrop/split';
import type { LocalUser } from '../framework/host.ts';
import type { Session } from '../framework/session.ts';
import { expandCommand } from '../mime/shell-template.ts';
import { appendMessage } from './spool.ts';

/** One run of slocal. */
export interface LocalDelivery {
  session: Session;
  user: LocalUser;
  message: Uint8Array;
  header: Header;
  sender: string;
  address: string;
  info: string;
  report(text: string): void;
  debug(text: string): void;
}

/** As in nmh, a name that is not known stands for nothing, and the shell never sees it. */
const VARIABLE = /\$\(([^)}]*)\)/g;
/** By these bare names a rule means our own commands, which are on no PATH that a mail server gives. */
const OWN_COMMAND = /^rcv(?:store|pack|dist|tty)$/;
/** Where the user's settings are is no secret, and our own commands must find the same ones. */
const SETTINGS = ['MH', 'MHCONTEXT', 'MHMTSCONF', 'MHMTSUSERCONF'];

/** Gives whether the action succeeded. */
export async function performAction(delivery: LocalDelivery, rule: Rule): Promise<boolean> {
  const { action, argument } = rule;
  switch (action) {
    case 'destroy':
      return true;
    case 'file':
    case 'mmdf':
      return !(await appendToFile(delivery, argument, action === 'file' ? 'mbox' : 'mmdf'));
    case 'folder':
      return runOwn(delivery, `folder "${argument}"`, ['rcvstore', argument.replace(/^\+?/, '+')]);
    default:
      return pipe(delivery, rule);
  }
}

/** Gives the reason if it fails. */
export async function appendToFile(delivery: LocalDelivery, path: string, format: MaildropFormat) {
  const { session, user, message } = delivery;
  const failure = await failureOf(() => appendMessage(session.host, resolve(user.home, path), message, format, 0o600));
  delivery.report(`delivering to file "${path}" (${format} style), ${failure ? `failed: ${failure}` : 'success.'}`);
  return failure;
}

function pipe(delivery: LocalDelivery, rule: Rule): Promise<boolean> {
  const { header, message, sender, address, info } = delivery;
  const replyTo = fieldValue(header, 'Reply-To') ?? fieldValue(header, 'From') ?? '';
  const values = new Map(Object.entries({ sender, address, info, size: String(message.length), 'reply-to': replyTo }));
  const textOf = (name: string) => (values.get(name.toLowerCase()) ?? '').replace(/\p{Cc}/gu, ' ');
  const expand = (text: string) => text.replace(VARIABLE, (_, name: string) => textOf(name));

  // Words are split before they are expanded, so that a sender can't add any.
  const words = rule.action === 'qpipe' ? splitWords(rule.argument).map(expand) : undefined;
  const label = `pipe "${words?.[0] ?? expand(rule.argument)}"`;
  const plain = words ?? plainCommand(rule) ?? [];
  const own = plain[0] === 'mailhouse' ? plain.slice(1) : plain;
  if (OWN_COMMAND.test(own[0] ?? '')) return runOwn(delivery, label, own);
  if (words) return run(delivery, label, words, {});
  const template = rule.argument.replaceAll('%', '%%').replace(VARIABLE, '%{$1}');
  const { script, environment } = expandCommand(template, (code) => textOf(code.slice(1, -1)) || []);
  return run(delivery, label, ['/bin/sh', '-c', script], environment);
}

function runOwn(delivery: LocalDelivery, label: string, [name = '', ...args]: readonly string[]): Promise<boolean> {
  const { host } = delivery.session;
  const settings = SETTINGS.flatMap((variable) => {
    const value = host.environment(variable);
    return value ? [[variable, variable === 'MHCONTEXT' ? value : host.resolvePath(value)]] : [];
  });
  return run(delivery, label, [...host.commandLine(name), ...args], Object.fromEntries(settings));
}

async function run(delivery: LocalDelivery, label: string, argv: readonly string[], added: Record<string, string>) {
  const { session, user, message } = delivery;
  const failure = await failureOf(async () => {
    const ending = await session.host.runUnattended(argv, {
      input: message,
      directory: user.home,
      environment: { USER: user.name, HOME: user.home, SHELL: user.shell, ...added },
      seconds: Math.min(300 + Math.floor(message.length / 60), 30 * 60),
    });
    if (ending !== 0) throw new MailhouseError('system', typeof ending === 'number' ? `exited ${ending}` : ending);
  });
  delivery.report(`delivering to ${label}, ${failure ? `failed: ${failure}` : 'success.'}`);
  return !failure;
}

async function failureOf(action: () => Promise<void>): Promise<string | undefined> {
  try {
    await action();
    return undefined;
  } catch (error) {
    if (error instanceof MailhouseError) return error.message;
    throw error;
  }
}
