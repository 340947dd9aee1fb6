import { MailhouseError } from '@mailhouse/core/errors';
import type { NumberedPart } from '@mailhouse/core/mime/numbering';
import type { Part } from '@mailhouse/core/mime/part';
import type { PartSelection } from '@mailhouse/core/mime/selection';
import { pieceOf } from '@mailhouse/core/posting/partial';
import { concatBytes } from '@mailhouse/core/text/lossless';
import { addMessage } from '@mailhouse/store/add-message';
import { createFolder, makeDirectory } from '@mailhouse/store/folders';
import { messagePath } from '@mailhouse/store/message-file';
import { protection } from '@mailhouse/store/tree';
import { runHook } from './filing/hooks.ts';
import { defineCommand } from './framework/command.ts';
import { ContentCache } from './mime/cache.ts';
import { type ContentAccess, isChosen, nativeContent, withPartContent } from './mime/content.ts';
import { groupPieces, joinedMessage, type StoredPiece } from './mime/join-partials.ts';
import { chooseMessages, forEachMessage, type MimeMessage, partName, partSelection } from './mime/messages.ts';
import { MimeSettings } from './mime/settings.ts';
import { type ClobberPolicy, chooseFile, parseClobber, writeContentFile } from './mime/store-file.ts';
import { isArchive, type StoreTarget, storeTarget, type TargetOptions } from './mime/store-target.ts';
import { INTEGRITY_SWITCHES, SELECTION_SWITCHES } from './mime/switches.ts';

/** An exit status has eight bits, and 256 failures must not read as none. */
const HIGHEST_STATUS = 255;

interface Storing extends TargetOptions, ContentAccess {
  selection: PartSelection;
  clobber: ClobberPolicy;
  verbose: boolean;
  failures: number;
}

async function storeContent(storing: Storing, message: MimeMessage, part: Part, number: string): Promise<void> {
  const chunks = nativeContent(message, part);
  if (storing.auto && storing.outfile === undefined && isArchive(part)) {
    const { unpackArchive } = await import('./archives/unpack.ts');
    return unpackArchive(storing.session, part, chunks, storing.clobber);
  }
  const target = storeTarget(storing, message, part, number);
  return store(storing, message, { target, chunks, action: `storing ${partName(message, number)}` });
}

/** Joins the pieces of one message, by default into their own folder. */
async function storeJoined(storing: Storing, pieces: readonly StoredPiece[]): Promise<void> {
  const named = `partials ${pieces.map(({ message }) => message.name)}`;
  await countingFailure(storing, named, async () => {
    const { messages, content } = joinedMessage(pieces);
    const [first] = messages;
    if (!first) return;
    const options = { ...storing, auto: false, currentFolder: first.folder ?? storing.currentFolder };
    const target = storeTarget(options, first, first.root.part, '');
    const action = `reassembling partials ${messages.map(({ name }) => name)}`;
    await store(storing, first, { target, chunks: content, action });
  });
}

async function store(
  storing: Storing,
  message: MimeMessage,
  { target, chunks, action }: { target: StoreTarget; chunks: Iterable<Uint8Array>; action: string },
): Promise<void> {
  const { session } = storing;
  const { host, tree } = session;
  const report = (where: string) => storing.verbose && host.writeError(`${action} ${where}\n`);
  if (target.kind === 'output') {
    report('to stdout');
    for (const chunk of chunks) host.write(chunk);
  } else if (target.kind === 'folder') {
    createFolder(tree, target.folder);
    const added = await addMessage(tree, target.folder, chunks);
    report(`to folder ${target.folder} as message ${added}`);
    await runHook(session, 'add-hook', [[messagePath(tree, target.folder, added)]]);
  } else if (target.kind === 'file') {
    const path = chooseFile(session, target.path, storing.clobber);
    writeContentFile(session, path, chunks, message.path);
    const here = `${host.resolvePath('.')}/`;
    report(`as file ${path.startsWith(here) ? path.slice(here.length) : path}`);
  } else {
    const { command, template, directory } = target;
    makeDirectory(directory, protection(tree, 'Folder-Protect'));
    report(`using command (cd ${directory}; ${template})`);
    const options = { input: concatBytes([...chunks]), directory, environment: command.environment };
    const { status } = await host.run(['/bin/sh', '-c', command.script], options);
    if (status !== 0) throw new MailhouseError('system', `${template} exited with status ${status}`);
  }
}

/** Whether anything was stored. Of alternatives, only the first that can be is. */
async function storePart(storing: Storing, message: MimeMessage, node: NumberedPart): Promise<boolean> {
  if (!isChosen(message, node, storing.selection)) return false;
  if (node.children.length > 0) {
    let isAnyStored = false;
    for (const child of node.children) {
      isAnyStored = (await storePart(storing, message, child)) || isAnyStored;
      if (isAnyStored && node.part.type === 'multipart/alternative') break;
    }
    return isAnyStored;
  }
  return countingFailure(storing, partName(message, node.number), () =>
    withPartContent(storing, message, node, (part) => storeContent(storing, message, part, node.number)),
  );
}

async function countingFailure(storing: Storing, subject: string, action: () => Promise<void>): Promise<boolean> {
  try {
    await action();
    return true;
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    storing.session.warn(`${error.message} (${subject})`);
    storing.failures++;
    return false;
  }
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    auto: { negatable: true, help: 'Use the file name that the message gives, if it is safe, and unpack archives.' },
    verbose: { negatable: true, help: 'Say where each part goes (the default).' },
    file: SELECTION_SWITCHES.file,
    outfile: { argument: 'outfile', help: 'Store in this file, or on standard output if it is "-".' },
    part: SELECTION_SWITCHES.part,
    type: SELECTION_SWITCHES.type,
    prefer: SELECTION_SWITCHES.prefer,
    clobber: { argument: 'always|auto|suffix|ask|never', help: 'What to do when a file exists; always by default.' },
    ...INTEGRITY_SWITCHES,
  },
  async run(session, args) {
    const { auto = false, verbose = true, check = false, outfile } = args.switches;
    const storing: Storing = {
      session,
      settings: new MimeSettings(session, 'MHSTORE'),
      cache: new ContentCache(session, args.switches),
      selection: partSelection(args),
      clobber: parseClobber(args.switches.clobber),
      auto,
      verbose,
      check,
      outfile,
      currentFolder: session.currentFolder,
      failures: 0,
    };
    const places = await chooseMessages(session, args, { changesCur: true });
    const pieces: StoredPiece[] = [];
    const isAnyRead = await forEachMessage(session, places, args, async (message) => {
      const piece = pieceOf(message.root.part.header);
      if (piece && isChosen(message, message.root, storing.selection)) pieces.push({ ...piece, message });
      else await storePart(storing, message, message.root);
    });
    for (const group of groupPieces(pieces)) await storeJoined(storing, group);
    return isAnyRead ? Math.min(storing.failures, HIGHEST_STATUS) : 1;
  },
});
