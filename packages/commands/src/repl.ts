import type { BadAddress } from '@mailhouse/core/address/parse-address';
import { properAddress } from '@mailhouse/core/address/render-address';
import { type Copies, runReplyForm } from '@mailhouse/core/draft/reply';
import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { draftAnswer } from './drafting/answer.ts';
import { findOriginal, forwardDirective } from './drafting/originals.ts';
import {
  annotateSwitches,
  atfileSwitch,
  buildSwitch,
  draftSwitches,
  draftWidth,
  fccComponent,
  filterSwitches,
  formSwitch,
  inclusion,
  layoutSwitches,
  whatnowSwitch,
} from './drafting/switches.ts';
import { compileForm } from './formatting/chosen-format.ts';
import { findForm } from './formatting/find-form.ts';
import { terminalCharset } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import { sessionIdentity } from './framework/identity.ts';
import type { Arguments } from './framework/switches.ts';

const switches = {
  group: { negatable: true, help: 'Reply to everyone, from replgroupcomps.' },
  ...annotateSwitches,
  cc: { argument: 'all|to|cc|me', help: 'Send a copy to these. The default with -group is all.' },
  nocc: { argument: 'all|to|cc|me', help: 'Send no copy to these. The default without -group is all.' },
  query: { negatable: true, help: 'Ask about each address.' },
  ...draftSwitches,
  convertargs: { argument: 'type argstring', takesTwo: true, help: 'Have mhbuild convert the parts of this type.' },
  ...layoutSwitches,
  ...formSwitch,
  ...filterSwitches,
  fmtproc: { argument: 'program', negatable: true, help: 'Filter a body marked "format" with this program.' },
  ...whatnowSwitch,
  file: { argument: 'file', shortest: 4, help: 'Reply to this file, which is in no folder.' },
  ...buildSwitch,
  ...atfileSwitch,
} as const;

type Args = Arguments<typeof switches>;

export default defineCommand({
  usage: '[+folder] [msg] [switches]',
  switches,
  async run(session, args) {
    const { group, query, build, fmtproc, form: formName = group ? 'replgroupcomps' : 'replcomps' } = args.switches;
    const [width, copies, conversions] = [draftWidth(args), copiesOf(args), conversionsOf(args)];
    const { filter, isMime } = inclusion(args, 'mhl.reply');
    const originals = await findOriginal(session, args, args.only('file', 'only one file at a time!'));
    const { path, header, selection } = originals;
    const form = await compileForm(session, findForm(session, formName));
    const body = filter
      ? await (await import('./drafting/quotation.ts')).quotation(session, originals, filter, fmtproc)
      : encodeLossless(isMime && selection ? forwardDirective('original message', selection) : '');

    return draftAnswer(session, args, {
      originals,
      buildFile: build ? 'reply' : undefined,
      alternate: path,
      annotation: 'Replied',
      isComposition: isMime,
      async content() {
        const { text, bad } = runReplyForm(form, header, {
          identity: sessionIdentity(session),
          copies,
          width,
          charset: terminalCharset(session),
          components: {
            fcc: fccComponent(session, args),
            user: session.tree.confined ? undefined : session.host.environment('USER'),
          },
          approve: (address) => !query || session.ask(disarmControls(`Reply to ${properAddress(address)}? `)),
        });
        return [...withConversions(encodeLossless(text), conversions, path), badAddressNote(bad), body];
      },
    });
  },
});

function copiesOf({ given, switches: { group = false } }: Args): Copies {
  const copies = { to: group, cc: group, me: group };
  for (const { name, value } of given.filter((each) => each.name === 'cc' || each.name === 'nocc')) {
    const kind = (['all', 'to', 'cc', 'me'] as const).find((each) => value && each.startsWith(String(value)));
    if (!kind) throw new MailhouseError('invalid', `-${name} ${value} unknown`);
    for (const each of kind === 'all' ? (['to', 'cc', 'me'] as const) : [kind]) copies[each] = name === 'cc';
  }
  return copies;
}

/** The argument string for each type. */
function conversionsOf(args: Args): Map<string, string> {
  const words = args.all('convertargs');
  const conversions = new Map<string, string>();
  for (let at = 0; at < words.length; at += 2) {
    const [type = '', argument = ''] = words.slice(at);
    if (!/^[!-9;-~]+$/.test(type)) throw new MailhouseError('invalid', `bad type "${type}" for -convertargs`);
    conversions.set(type, argument.replace(/[\r\n]+/g, ' '));
  }
  return conversions;
}

/** Ends the header with the fields of mhbuild's convert interface. */
function withConversions(draft: Uint8Array, conversions: Map<string, string>, path: string): Uint8Array[] {
  const fields = [...conversions].map(
    ([type, argument]) =>
      `Nmh-mhbuild-file-${type}: ${path}\n${argument ? `Nmh-mhbuild-args-${type}: ${argument}\n` : ''}`,
  );
  const { end } = readHeader(bytesSource(draft));
  return [draft.subarray(0, end), encodeLossless(fields.join('')), draft.subarray(end)];
}

function badAddressNote(bad: readonly BadAddress[]): Uint8Array {
  const lines = bad.map(({ text, reason }) => disarmControls(`\t${text} -- ${reason}\n`));
  return encodeLossless(lines.length > 0 ? `\nrepl: bad addresses:\n${lines.join('')}` : '');
}
