import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { type MessageFile, openMessage, openMessageFile } from '@mailhouse/store/message-file';
import { confine } from '@mailhouse/store/tree';
import { terminalCharset } from '../formatting/terminal.ts';
import { type Command, defineCommand } from '../framework/command.ts';
import type { ProgramOptions } from '../framework/host.ts';
import { runProc } from '../framework/procs.ts';
import { runCommand } from '../framework/run-command.ts';
import { recordSelection, selectMessages } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import { type Arguments, parseArguments } from '../framework/switches.ts';
import { listWithMhl, mhlSwitches } from './mhl-listing.ts';
import { needsMime } from './needs-mime.ts';
import { passedSwitches, showSwitches } from './show-switches.ts';

type Args = Arguments<typeof showSwitches>;

/** Messages of a folder, or one file. */
interface Shown {
  folder?: { name: string; path: string };
  files: { name: string; open(): MessageFile }[];
}

const COPY_BYTES = 65_536;

/** mhshow is handed in because it, in turn, runs show on an attached message. */
type LoadMhshow = () => Promise<{ default: Command }>;

/** show, or with `step` next or prev, which take no messages. */
export function showCommand(loadMhshow: LoadMhshow, step?: 'next' | 'prev'): Command<typeof showSwitches> {
  const usage = `[+folder] ${step ? '' : '[msgs] '}[switches] [switches for showproc]`;
  return defineCommand({
    usage,
    switches: showSwitches,
    async run(session, args) {
      const { draft, file, checkmime = true, header = true } = args.switches;
      if (step && (args.words.length > 0 || draft || file))
        throw new MailhouseError('invalid', `usage: ${session.name} ${usage}`);
      const shown = draft || file ? shownFile(session, args) : await shownMessages(session, args, step ?? 'cur');
      const isRaw = args.lastOf('showproc', 'noshowproc') === 'noshowproc';
      if (!isRaw && checkmime && shown.files.some((each) => isMime(session, each.open)))
        return showMime(session, args, shown, loadMhshow);

      const { leading, trailing } = passedSwitches(args.given);
      const [only, ...others] = shown.files;
      // As in nmh, any switch for the showproc takes the place of this line.
      if (header && shown.folder && others.length + leading.length + trailing.length === 0) {
        session.print(`(Message ${shown.folder.name}:${only?.name})`);
      }
      if (isRaw) return copyFiles(session, shown);
      const proc = args.switches.showproc ?? session.setting('showproc') ?? 'mhl';
      const [program = '', ...procWords] = wordsOf(proc);
      if (basename(program) !== 'mhl') return runOn(session, proc, args, shown);
      const { switches } = parseArguments(mhlSwitches, [...wordsOf(session.setting('mhl')), ...procWords, ...leading]);
      return listWithMhl(session, { folder: shown.folder?.name, ...switches }, shown.files);
    },
  });
}

function shownFile({ host, tree }: Session, args: Args): Shown {
  const { draft, file } = args.switches;
  if (args.words.length > 0 || (draft && file)) throw new MailhouseError('invalid', 'only one file at a time!');
  const name = file ? host.resolvePath(file) : confine(tree, `${tree.root}/draft`);
  return { files: [{ name, open: () => openMessageFile(name) }] };
}

async function shownMessages(session: Session, args: Args, fallback: string): Promise<Shown> {
  const selection = await selectMessages(session, args, fallback);
  const { folder, numbers } = selection;
  await recordSelection(session, selection, { cur: numbers.at(-1), seen: numbers });
  return {
    folder,
    files: numbers.map((number) => ({
      name: String(number),
      open: () => openMessage(session.tree, folder.name, number),
    })),
  };
}

/** A file that can't be opened is left for the showproc to report. */
function isMime(session: Session, open: () => MessageFile): boolean {
  let file: MessageFile | undefined;
  try {
    file = open();
    return needsMime(readHeader(file), terminalCharset(session));
  } catch (error) {
    if (error instanceof MailhouseError) return false;
    throw error;
  } finally {
    file?.close();
  }
}

async function showMime(session: Session, args: Args, shown: Shown, loadMhshow: LoadMhshow): Promise<number> {
  const proc = args.switches.showmimeproc ?? session.setting('showmimeproc') ?? 'mhshow';
  const [program = '', ...procWords] = wordsOf(proc);
  if (basename(program) !== 'mhshow') return runOn(session, proc, args, shown);
  const { leading, trailing } = passedSwitches(args.given);
  const names = shown.files.map(({ name }) => name);
  const operands = shown.folder ? [`+${shown.folder.name}`, ...names] : ['-file', ...names];
  const { default: mhshow } = await loadMhshow();
  return runCommand(session.host, mhshow, 'mhshow', [...procWords, ...leading, ...operands, ...trailing]);
}

/** The program runs in the folder's directory, and is given the messages by number. */
async function runOn({ host }: Session, proc: string, args: Args, { folder, files }: Shown): Promise<number> {
  const { leading, trailing } = passedSwitches(args.given);
  const options: ProgramOptions = folder ? { directory: folder.path, environment: { mhfolder: folder.name } } : {};
  return (await runProc(host, proc, [...leading, ...files.map(({ name }) => name), ...trailing], options)).status;
}

function copyFiles({ host }: Session, { files }: Shown): number {
  for (const { open } of files) {
    const file = open();
    try {
      for (let at = 0; at < file.size; at += COPY_BYTES) host.write(file.read(at, at + COPY_BYTES));
    } finally {
      file.close();
    }
  }
  return 0;
}
