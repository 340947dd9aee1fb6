import { MailhouseError } from '@mailhouse/core/errors';
import { sourceContent } from '@mailhouse/core/posting/content';
import { openMessageFile } from '@mailhouse/store/message-file';
import { countOf } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';
import { refuseIfConfined } from './posting/posting-session.ts';
import { postingSwitches, switchWords } from './posting/switches.ts';
import { prepareAnnotation } from './sending/annotation.ts';
import { chosenDrafts, whichDraftSwitches } from './sending/chosen-drafts.ts';
import { sendFailureNotice, trappedSession } from './sending/failure-notice.ts';
import { encodeDraft, OutgoingDraft, type SendOptions } from './sending/outgoing-draft.ts';

const ownSwitches = {
  forward: { negatable: true, help: 'Enclose the draft in the notice that -push mails on failure (the default).' },
  push: { negatable: true, help: 'Send in the background, and mail a notice on failure.' },
  split: {
    argument: 'seconds',
    negatable: true,
    help: 'Send a large draft in pieces, pausing this long between them.',
  },
  fit: { shortest: 3, hidden: true, help: "Send it in pieces if it is over the server's size limit." },
  pushed: { shortest: 6, hidden: true, help: 'Be the background process of -push.' },
} as const;
const switches = { ...whichDraftSwitches, ...postingSwitches, ...ownSwitches };
type SendArguments = Arguments<typeof switches>;

/** What comp, repl, forw and dist tell send. */
const VARIABLES = ['mhaltmsg', 'mhannotate', 'mhdist', 'mhfolder', 'mhinplace', 'mhmessages'];

function originalOf({ host }: Session) {
  if (Number(host.environment('mhdist') ?? 0) === 0) return undefined;
  const path = host.environment('mhaltmsg');
  if (!path) throw new MailhouseError('missing', 'no message to redistribute');
  return openMessageFile(host.resolvePath(path));
}

async function sendAtOnce(session: Session, paths: readonly string[], options: SendOptions): Promise<number> {
  let status = 0;
  for (const path of paths) {
    const draft = new OutgoingDraft(session, path, options);
    const outcome = await draft.send().finally(() => draft.file.close());
    if (outcome === 'not posted') session.warn('message not delivered to anyone');
    if (outcome !== 'posted') status = 1;
  }
  return status;
}

async function sendPushed(started: Session, args: SendArguments, paths: readonly string[], options: SendOptions) {
  const traps = paths.map((path) => {
    const trap = trappedSession(started);
    return { ...trap, draft: new OutgoingDraft(trap.session, path, options) };
  });
  // The drafts and the originals are known now, so the parent may return and the user renumber them.
  started.host.writeError('\n');
  for (const { session, said, draft } of traps) {
    const outcome = await draft.send().catch((error) => session.warn(error instanceof Error ? error.message : error));
    const enclosed = args.switches.forward === false ? undefined : sourceContent(draft.file);
    const failure = { path: draft.path, said: said(), isPartlyPosted: outcome === 'partly posted', draft: enclosed };
    if (outcome !== 'posted') await sendFailureNotice(session, args.given, failure);
    draft.file.close();
  }
}

function push({ host }: Session, args: SendArguments, paths: readonly string[]): Promise<void> {
  const words = switchWords(args.given, { ...postingSwitches, ...ownSwitches });
  const environment = Object.fromEntries(VARIABLES.map((name) => [name, host.environment(name)]));
  return host.detach([...host.commandLine('send'), ...words, '-pushed', ...paths], environment);
}

export default defineCommand({
  usage: '[file] [switches]',
  switches,
  async run(session, args) {
    refuseIfConfined(session);
    const { split, fit = false, pushed } = args.switches;
    const pause = typeof split === 'string' ? countOf('split', split, 0) : undefined;
    const paths = await chosenDrafts(session, args);
    const original = originalOf(session);
    try {
      const annotate = prepareAnnotation(pushed ? trappedSession(session).session : session);
      const options = { given: args.given, pause, fit, original, annotate };
      for (const path of pushed ? [] : paths) if (!(await encodeDraft(session, path, options))) return 1;
      if (pushed) await sendPushed(session, args, paths, options);
      else if (args.switches.push) await push(session, args, paths);
      else return await sendAtOnce(session, paths, options);
      return 0;
    } finally {
      original?.close();
    }
  },
});
