import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { type MessageFile, openMessage, openMessageFile } from '@mailhouse/store/message-file';
import { terminalCharset } from '../formatting/terminal.ts';
import { type Command, defineCommand } from '../framework/command.ts';
import { currentDraftPath } from '../framework/current-draft.ts';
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
      const shown = draft || file ? await shownFile(session, args) : await shownMessages(session, args, step ?? 'cur');
      const isRaw = args.lastOf('showproc', 'noshowproc') === 'noshowproc';
      const isMime = !isRaw && checkmime && shown.files.some(({ open }) => holdsMime(session, open));
      const [entry, builtIn] = isMime ? (['showmimeproc', 'mhshow'] as const) : (['showproc', 'mhl'] as const);
      const proc = args.switches[entry] ?? session.setting(entry) ?? builtIn;
      const [program = '', ...procWords] = wordsOf(proc);
      const isOurs = isRaw || basename(program) === builtIn;
      const { leading, trailing } = passedSwitches(args.given);
      const names = shown.files.map(({ name }) => name);

      if (isMime && isOurs) {
        const operands = shown.folder ? [`+${shown.folder.name}`, ...names] : ['-file', ...names];
        const { default: mhshow } = await loadMhshow();
        return runCommand(session.host, mhshow, builtIn, [...procWords, ...leading, ...operands, ...trailing]);
      }
      const words = [...leading, ...names, ...(isOurs ? [] : trailing)];
      // As in nmh, any switch for the program takes the place of this line.
      if (header && shown.folder && words.length === 1) session.print(`(Message ${shown.folder.name}:${words[0]})`);
      if (isRaw) return copyFiles(session, shown);
      if (!isOurs) return runInFolder(session, proc, words, shown);
      const { switches } = parseArguments(mhlSwitches, [...wordsOf(session.setting('mhl')), ...procWords, ...leading]);
      return listWithMhl(session, { folder: shown.folder?.name, ...switches }, shown.files);
    },
  });
}

async function shownFile(session: Session, args: Args): Promise<Shown> {
  const { draft, file } = args.switches;
  if (args.words.length > 0 || (draft && file)) throw new MailhouseError('invalid', 'only one file at a time!');
  const name = file ? session.host.resolvePath(file) : await currentDraftPath(session);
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
function holdsMime(session: Session, open: () => MessageFile): boolean {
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

async function runInFolder({ host }: Session, proc: string, words: string[], { folder }: Shown): Promise<number> {
  const options = folder && { directory: folder.path, environment: { mhfolder: folder.name } };
  return (await runProc(host, proc, words, options)).status;
}

/** Byte for byte, except that a terminal is not handed the control characters. */
function copyFiles({ host }: Session, { files }: Shown): number {
  for (const { open } of files) {
    const file = open();
    try {
      if (host.isTerminal('output')) host.write(disarmControls(decodeLossless(file.read(0, file.size))));
      else for (let at = 0; at < file.size; at += COPY_BYTES) host.write(file.read(at, at + COPY_BYTES));
    } finally {
      file.close();
    }
  }
  return 0;
}
