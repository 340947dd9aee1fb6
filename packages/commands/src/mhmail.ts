import { writeFileSync } from 'node:fs';
import { oneLine } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { buildDraft, encodeHeaderOnly } from '@mailhouse/core/mime-writer/build-draft';
import { hasEightBit, joinContent, sourceContent } from '@mailhouse/core/posting/content';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import { concatBytes, encodeLossless } from '@mailhouse/core/text/lossless';
import { attempt } from '@mailhouse/store/system-error';
import { defineCommand } from './framework/command.ts';
import { sessionIdentity } from './framework/identity.ts';
import { runCommand } from './framework/run-command.ts';
import type { Session } from './framework/session.ts';
import type { Arguments, Switch } from './framework/switches.ts';
import { chooseFile } from './mime/store-file.ts';
import { withTemporaryFiles } from './mime/temporary-files.ts';
import post from './post.ts';
import { withOptionalProfile } from './posting/posting-session.ts';
import { postingSwitches, switchWords } from './posting/switches.ts';
import { sendFile } from './sending/send-file.ts';

/** Long enough not to take the abbreviations of mhmail's own. */
const handedOn: Record<string, Switch> = Object.fromEntries(
  Object.entries<Switch>(postingSwitches).map(([name, each]) => {
    const shortest = name === 'sendmail' ? 5 : Math.max(each.shortest ?? 0, Math.min(name.length, 4));
    return [name, { ...each, shortest }];
  }),
);

const ownSwitches = {
  to: { help: 'The addresses that follow go in the To field.' },
  cc: { help: 'The addresses that follow go in the Cc field.' },
  from: { argument: 'addr', help: 'The From field.' },
  subject: { argument: 'text', anyText: true, help: 'The Subject field.' },
  headerfield: { argument: 'name:value', help: 'Add this field. May be repeated.' },
  body: { argument: 'text', anyText: true, help: 'The body, in place of standard input.' },
  attach: { argument: 'file', help: 'Attach this file, which implies -profile. May be repeated.' },
  resent: { help: 'Redistribute the message that is the body.' },
  profile: { help: "Use send, with the profile's aliases and defaults, in place of post." },
  send: { negatable: true, help: 'Send the message (the default), or only print its draft.' },
} as const;
type MailArguments = Omit<Arguments<typeof ownSwitches>, 'lastOf'>;

function headerOf(session: Session, args: MailArguments): string {
  const { subject, from = sessionIdentity(session).localMailbox, resent } = args.switches;
  const isCc = (index: number) =>
    args.given.slice(0, args.switchesBefore[index]).findLast(({ name }) => /^(?:to|cc)$/.test(name))?.name === 'cc';
  const [to, cc] = [false, true].map((wanted) => args.operands.filter((_, at) => isCc(at) === wanted).join(', '));
  if (!to) throw new MailhouseError('invalid', 'usage: mhmail [-to] addrs ... [switches]');
  const prefix = resent ? 'Resent-' : '';
  const extra = args.all('headerfield').map((field) => {
    const [, name, value] = /^([!-9;-~]+):\s*(.*)$/s.exec(field) ?? [];
    if (!name) throw new MailhouseError('invalid', `-headerfield takes name:value, not "${field}"`);
    return [name, value];
  });
  const named = Object.entries({ To: to, Cc: cc, Subject: subject, From: from }).filter(([, value]) => value);
  const attached = args.all('attach').map((file) => ['Attach', file]);
  return [...named.map(([name, value]) => [prefix + name, value]), ...extra, ...attached]
    .map(([name, value = '']) => `${name}: ${oneLine(value)}\n`)
    .join('');
}

function bodyOf({ host }: Session, text: string | undefined): Uint8Array {
  const body = text === undefined ? host.readInput() : encodeLossless(text);
  if (text === undefined && body.length === 0) {
    throw new MailhouseError('invalid', "empty message not sent, use -body '' to force.");
  }
  return body.at(-1) === 0x0a ? body : concatBytes([body, encodeLossless('\n')]);
}

function submit(session: Session, args: MailArguments, header: string, body: Uint8Array): Promise<number> {
  const { resent, profile, attach } = args.switches;
  const words = switchWords(args.given, handedOn);
  const draft = bytesSource(concatBytes([...joinContent(header, resent ? '' : joinContent('\n', [body]))]));
  return withTemporaryFiles(session, (write) => {
    if (profile || attach)
      return sendFile(session, write(sourceContent(draft)), words, resent ? write([body]) : undefined);
    // post alone would send other characters than ASCII without a label.
    const needsMime = !resent && hasEightBit([body]) && !/^(?:mime-version|content-type):/im.test(header);
    const encoded = needsMime ? buildDraft(draft) : encodeHeaderOnly(draft);
    const original = resent && sourceContent(redistribution(bytesSource(new Uint8Array()), bytesSource(body)));
    const path = write(joinContent(encoded, original || ''));
    return runCommand(session.host, post, 'post', [...words, ...(resent ? ['-dist'] : []), path]);
  });
}

export default defineCommand({
  usage: '[-to] addrs ... [switches]',
  switches: { ...ownSwitches, ...handedOn } as typeof ownSwitches,
  worksWithoutProfile: true,
  async run(started, args) {
    const session = await withOptionalProfile(started);
    const { host } = session;
    if (args.given.length + args.operands.length === 0) return (await host.run(host.commandLine('inc'))).status;
    const header = headerOf(session, args);
    const body = bodyOf(session, args.switches.body);
    const letter = joinContent(header, args.switches.resent ? '' : '\n', [body]);
    if (args.switches.send === false) {
      for (const chunk of letter) host.write(chunk);
      return 0;
    }
    const status = await submit(session, args, header, body).catch((error) => {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(error.message);
    });
    if (status === 0) return 0;
    // What came through a pipe exists nowhere else.
    const path = chooseFile(session, host.resolvePath('dead.letter'), 'suffix');
    attempt(`unable to write ${path}`, () =>
      writeFileSync(path, concatBytes([...letter]), { flag: 'wx', mode: 0o600 }),
    );
    session.warn(`letter saved in ${path}`);
    return 1;
  },
});
