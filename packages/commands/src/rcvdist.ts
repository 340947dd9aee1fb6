import { checkNoLoop } from '@mailhouse/core/delivery/redistribution-loop';
import { DRAFT_WIDTH, draftComponents } from '@mailhouse/core/draft/form-input';
import { MailhouseError } from '@mailhouse/core/errors';
import { endLine } from '@mailhouse/core/format/scan-line';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { encodeHeaderOnly } from '@mailhouse/core/mime-writer/build-draft';
import { sourceContent } from '@mailhouse/core/posting/content';
import { redistribution } from '@mailhouse/core/posting/redistribution';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { compileForm } from './formatting/chosen-format.ts';
import { findForm } from './formatting/find-form.ts';
import { defineCommand } from './framework/command.ts';
import { sessionIdentity } from './framework/identity.ts';
import { runCommand, TRY_AGAIN } from './framework/run-command.ts';
import type { Session } from './framework/session.ts';
import { spellings } from './framework/switches.ts';
import { withTemporaryFiles } from './mime/temporary-files.ts';
import post from './post.ts';
import { aliasWords, isOwnProc, profileWords, runStep } from './posting/own-procs.ts';
import { PARTLY_POSTED, postSwitches } from './posting/switches.ts';

const usage = '[switches] [switches for postproc] address ...';

export default defineCommand({
  usage,
  switches: {
    form: { argument: 'formfile', shortest: 4, help: 'Make the Resent- fields from this form, not rcvdistcomps.' },
    '*': { hidden: true, help: 'A switch of the postproc.' },
  },
  isDelivery: true,
  async run(session, args) {
    const { addresses, postWords } = divide(args.unparsed);
    if (addresses.length === 0) throw new MailhouseError('invalid', `usage: ${session.name} ${usage}`);
    const form = await compileForm(session, findForm(session, args.switches.form ?? 'rcvdistcomps'));
    const original = bytesSource(session.host.readInput());
    if (original.size === 0) throw new MailhouseError('invalid', 'empty file');
    checkNoLoop(original, sessionIdentity(session), addresses);
    const component = draftComponents({ addresses: addresses.join(', ') }, readHeader(original));
    const draft = bytesSource(encodeLossless(endLine(form.run({ component, width: DRAFT_WIDTH }))));
    const message = redistribution(bytesSource(Buffer.concat([...encodeHeaderOnly(draft)])), original);
    return withTemporaryFiles(session, (write) =>
      postFile(session, [...postWords, '-dist', write(sourceContent(message))]),
    );
  },
});

/** The word after a switch is an address, unless post takes an argument there. */
function divide(words: readonly string[]): { addresses: string[]; postWords: string[] } {
  const takesArgument = (word = '') => {
    const matches = spellings(postSwitches).filter(
      ({ spelling, shortest }) => word.length > (shortest || 1) && `-${spelling}`.startsWith(word),
    );
    const match = matches.find(({ spelling }) => `-${spelling}` === word) ?? matches[0];
    return match?.definition.argument !== undefined && match.spelling === match.name;
  };
  const isForPost = (word: string, at: number) => word.startsWith('-') || takesArgument(words[at - 1]);
  return { addresses: words.filter((word, at) => !isForPost(word, at)), postWords: words.filter(isForPost) };
}

/** Where we can't tell whether a failure will pass, or the message went, the mail server must keep it. */
async function postFile(session: Session, words: readonly string[]): Promise<number> {
  if (!isOwnProc(session, 'postproc')) return (await runStep(session, 'postproc', words)) === 0 ? 0 : TRY_AGAIN;
  const settings = [...profileWords(session, ['fileproc', 'credentials']), ...aliasWords(session)];
  const status = await runCommand(session.host, { ...post, isDelivery: true }, 'post', [...settings, ...words]);
  return status === PARTLY_POSTED ? TRY_AGAIN : status;
}
