import type { Command } from '@mailhouse/commands/framework/command';
import { chosenFolder } from '@mailhouse/commands/framework/folder-names';
import { runCommand } from '@mailhouse/commands/framework/run-command';
import { existingFolder, recordSelection, selectIn, selectMessages } from '@mailhouse/commands/framework/selection';
import type { Session } from '@mailhouse/commands/framework/session';
import type { Arguments, SwitchTable } from '@mailhouse/commands/framework/switches';
import { MailhouseError } from '@mailhouse/core/errors';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { changeFolders } from '@mailhouse/store/folder-access';
import { createFolder } from '@mailhouse/store/folders';
import { refileFrom } from '@mailhouse/store/refile';
import { attachmentIds, attachmentsOf, markKept } from '../drafts/attachment-files.ts';
import { checkAnnotation, loadAllowed } from './allowed.ts';
import type { MadeDraft } from './job.ts';
import { DRAFT_BYTES, type LineRun } from './line-run.ts';
import { MOST_LISTED } from './transcript.ts';

// What a few commands do differently in the app: there they end in a list, the reader or the composer.

export interface Call {
  run: LineRun;
  session: Session;
  command: Command;
  /** The profile's and the line's. */
  args: Arguments<SwitchTable>;
  typed: Arguments<SwitchTable>;
  isInBackquotes: boolean;
}

type Status = Promise<number>;

/** Runs the command itself, with these switches set whatever was given. */
async function plainly({ session, command, args }: Call, forced: Record<string, string | boolean> = {}): Status {
  const given = Object.entries(forced).map(([name, value]) => ({ name, value }));
  const switches = Object.assign(args.switches, forced);
  return (await command.run(session, { ...args, switches, given: [...args.given, ...given] })) ?? 0;
}

async function pick(call: Call): Status {
  const { run, session, args, typed } = call;
  if (call.isInBackquotes || args.switches.json || typed.switches.list !== undefined) return plainly(call);
  await plainly(call, { list: true });
  const hits = run.transcript.takeWords().map(Number);
  const listed = hits.sort((a, b) => a - b).slice(-MOST_LISTED);
  session.print(`${hits.length} hit${hits.length === 1 ? '' : 's'}`);
  if (listed.length < hits.length) session.print(`The last ${listed.length} are:`);
  return runCommand(session.host, (await loadAllowed('scan')).command, 'scan', listed.map(String));
}

async function show(call: Call): Status {
  const { run, session, args, typed } = call;
  const isBare = typed.given.length === 0 && !call.isInBackquotes;
  const isStep = session.name !== 'show';
  if (isBare && !(isStep && args.words.length > 0)) {
    const selection = await selectMessages(session, args, isStep ? session.name : 'cur');
    const { numbers } = selection;
    const [only, ...others] = run.selection;
    const message = only && others.length === 0 && run.seenAt(only);
    if (message) {
      await recordSelection(session, selection, { cur: message.number, seen: numbers });
      run.outcome.opens = { message, isDraft: false };
      return 0;
    }
  }
  // mhshow works through programs and temporary files.
  return plainly(call, { checkmime: false });
}

async function resumeDraft({ run, session, args }: Call): Status {
  const folders = [`+${run.layout.drafts}`];
  await selectMessages(session, { folders, words: args.words }, 'cur');
  const [only, ...others] = run.selection;
  const message = only && others.length === 0 && run.seenAt(only);
  if (!message) throw new MailhouseError('invalid', 'only one message at a time!');
  run.outcome.opens = { message, isDraft: true };
  return 0;
}

function draftKind({ session: { name }, args: { switches } }: Call): MadeDraft['kind'] {
  if (name === 'repl') return switches.group ? 'reply-all' : 'reply';
  if (name === 'forw') return switches.mime ? 'forward-attached' : 'forward';
  return name === 'dist' ? 'redistribute' : 'new';
}

async function write(call: Call): Status {
  const { run, args, typed } = call;
  const kind = draftKind(call);
  if (kind === 'new' && args.switches.use) return resumeDraft(call);
  if (kind === 'new' && args.operands.length > 0) {
    throw new MailhouseError('refused', 'a message serves as a model only in the terminal; -use goes on with a draft');
  }
  if (kind.startsWith('reply') && typed.switches.mime) {
    throw new MailhouseError('refused', '-mime works only in the terminal');
  }
  const status = await plainly(call);
  if (!run.draft) return status;

  const [first, ...others] = run.selection;
  const keepsBody = others.length > 0 || ['filter', 'format', 'form'].some((name) => name in typed.switches);
  if (kind === 'forward-attached' && others.length > 0) {
    throw new MailhouseError('refused', '-mime takes one message at a time here');
  }
  if (keepsBody && run.draft.length > DRAFT_BYTES) {
    throw new MailhouseError('limit', 'the draft would be over the limit of 1 MiB');
  }
  run.outcome.draft = {
    kind,
    text: decodeLossless(run.draft),
    original: first && run.seenAt(first),
    keepsBody: keepsBody && kind !== 'forward-attached',
    keepsSender: 'from' in args.switches,
    keepsFcc: 'fcc' in typed.switches || 'form' in args.switches,
  };
  return status;
}

// A tree that the server made has no terminal beside it, so nobody would ever see or clear a backup with a comma.

async function rmm(call: Call): Status {
  const { run, session, args } = call;
  const { isMounted } = run.job.mount;
  const from = existingFolder(session, chosenFolder(session, args));
  if (!args.switches.unlink && isMounted) return plainly(call);
  if (!args.switches.unlink && from !== run.layout.trash) return moveToTrash(call, from);
  return session.confirm('Remove the messages for good, with no backup? ') ? removeForGood(call) : 0;
}

async function removeForGood(call: Call): Status {
  const { session, args } = call;
  const { tree } = session;
  const selection = attachmentIds(tree).length > 0 ? await selectMessages(session, args, 'cur') : undefined;
  const ids = selection?.numbers.flatMap(
    (number) => attachmentsOf(tree, { folder: selection.folder.name, number }) ?? [],
  );
  const status = await plainly(call, { unlink: true });
  // As old as can be, so the next sweep takes those that no other draft has.
  markKept(tree, ids ?? [], 0);
  return status;
}

async function moveToTrash({ run, session, args }: Call, from: string): Status {
  const { tree } = session;
  const { trash } = run.layout;
  createFolder(tree, trash);
  await changeFolders(tree, [from, trash], async (locked) => {
    const numbers = selectIn(session, locked(from), args.words, 'cur');
    const messages = await refileFrom(tree, locked(from), numbers, [locked(trash)], {
      retainSequences: true,
      unlink: true,
    });
    run.noteRefile({ from, to: [trash], isLink: false, messages });
  });
  await session.setCurrentFolder(from);
  return 0;
}

function refile(call: Call): Status {
  return plainly(call, { unlink: true });
}

function anno(call: Call): Status {
  checkAnnotation(call.args);
  return plainly(call, call.run.job.mount.isMounted ? {} : { inplace: true });
}

const SPECIAL = new Map<string, (call: Call) => Status>([
  ['pick', pick],
  ['rmm', rmm],
  ['refile', refile],
  ['anno', anno],
  ['rmf', (call) => plainly(call, { interactive: true })],
  ['mhlist', (call) => plainly(call, { rcache: 'never' })],
  ...['show', 'next', 'prev'].map((name) => [name, show] as const),
  ...['comp', 'repl', 'forw', 'dist'].map((name) => [name, write] as const),
]);

export function runInTheApp(call: Call): Status {
  return (SPECIAL.get(call.session.name) ?? plainly)(call);
}
