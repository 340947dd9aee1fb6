import { formatDate } from '@mailhouse/core/date/format-date';
import type { Digest } from '@mailhouse/core/draft/encapsulation';
import { draftComponents } from '@mailhouse/core/draft/form-input';
import { MailhouseError } from '@mailhouse/core/errors';
import { endLine } from '@mailhouse/core/format/scan-line';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { draftAnswer } from './drafting/answer.ts';
import { forwardedText } from './drafting/forwarded-text.ts';
import { fileChunks, findOriginals, forwardDirective, type Originals } from './drafting/originals.ts';
import {
  addressSwitches,
  annotateSwitches,
  buildSwitch,
  draftSwitches,
  draftWidth,
  filterSwitches,
  formSwitch,
  inclusion,
  layoutSwitches,
  subjectSwitch,
  switchComponents,
  whatnowSwitch,
} from './drafting/switches.ts';
import { compileForm } from './formatting/chosen-format.ts';
import { findForm } from './formatting/find-form.ts';
import { countOf } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';

const switches = {
  ...annotateSwitches,
  ...draftSwitches,
  ...formSwitch,
  ...filterSwitches,
  digest: { argument: 'list', help: 'Make the next issue of the digest of this list.' },
  issue: { argument: 'number', help: 'The number of the issue.' },
  volume: { argument: 'number', help: 'The number of the volume.' },
  ...whatnowSwitch,
  dashstuffing: { negatable: true, help: 'Put "- " before each line that starts with a dash (the default).' },
  file: { argument: 'file', shortest: 4, help: 'Forward this file as it is.' },
  ...buildSwitch,
  ...addressSwitches,
  ...subjectSwitch,
  ...layoutSwitches,
} as const;

type Args = Arguments<typeof switches>;

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches,
  async run(session, args) {
    const [width, digest] = [draftWidth(args), nextDigest(session, args)];
    const originals = await findOriginals(session, args, args.only('file', 'only one file at a time!'));
    const { header, selection } = originals;
    const formName = args.switches.form ?? (digest ? 'digestcomps' : 'forwcomps');
    const form = await compileForm(session, findForm(session, formName));
    const now = session.host.now();
    const ofDigest = digest && { digest: digest.list, date: formatDate(now, session.host.zoneMinutes(now)) };
    const text = form.run({
      component: draftComponents({ ...switchComponents(session, args, 'nmh-'), ...ofDigest }, header),
      width,
      number: digest?.issue ?? selection?.numbers[0],
      cur: digest?.volume,
    });
    const body = await bodyOf(session, args, originals, digest);

    return draftAnswer(session, args, {
      originals,
      buildFile: args.switches.build ? 'draft' : undefined,
      annotation: 'Forwarded',
      isComposition: selection && inclusion(args, 'mhl.forward').isMime,
      content: async () => prefixed(endLine(text), body),
      async afterWriting() {
        if (!digest || !selection) return;
        const { list, issue, volume } = digest;
        await session.setContext({ [`digest-issue-${list}`]: `${issue}`, [`digest-volume-${list}`]: `${volume}` });
      },
    });
  },
});

/** The context remembers the last issue of each list. */
function nextDigest(session: Session, { switches: given }: Args): Digest | undefined {
  const [issue, volume] = (['issue', 'volume'] as const).map((name) => {
    const word = given[name];
    return word === undefined ? undefined : countOf(name, word, 1);
  });
  const list = given.digest;
  if (list === undefined) return undefined;
  // The name becomes part of the name of an entry in the context.
  if (!/^[^\s:\p{Cc}]+$/u.test(list)) throw new MailhouseError('invalid', `bad argument -digest ${list}`);
  const last = (name: string) => Math.max(0, Number.parseInt(session.setting(`digest-${name}-${list}`) ?? '', 10) || 0);
  return { list, issue: issue ?? last('issue') + 1, volume: volume ?? (last('volume') || 1) };
}

async function bodyOf(session: Session, args: Args, originals: Originals, digest: Digest | undefined) {
  const { path, paths, selection } = originals;
  if (!selection) return fileChunks(path);
  const { filter, isMime } = inclusion(args, 'mhl.forward');
  if (isMime) return [encodeLossless(forwardDirective(`forwarded message${paths.length > 1 ? 's' : ''}`, selection))];
  const stuffsDashes = args.switches.dashstuffing ?? true;
  return forwardedText(session, { paths, selection }, { filter, digest, stuffsDashes });
}

function* prefixed(text: string, chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  yield encodeLossless(text);
  yield* chunks;
}
