import { MailhouseError } from '@mailhouse/core/errors';
import { sequencesOf, setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { changeFolders, readFolder } from '@mailhouse/store/folder-access';
import { folderExists } from '@mailhouse/store/folders';
import { refileFiles, refileFrom } from '@mailhouse/store/refile';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { folderPath } from '@mailhouse/store/tree';
import { runHook } from './filing/hooks.ts';
import { chooseRmmproc, removeWithRmmproc, rmmprocSwitch, runRmmproc } from './filing/rmmproc.ts';
import { defineCommand } from './framework/command.ts';
import { currentDraftPath } from './framework/current-draft.ts';
import { ensureFolder, folderName } from './framework/folder-names.ts';
import { existingFolder, type Selection, selectIn } from './framework/selection.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';

const switches = {
  draft: { help: 'File the draft: the current message of the Draft-Folder, or else the file "draft".' },
  link: { negatable: true, help: 'Keep the message in the source folder too.' },
  preserve: { negatable: true, help: "Keep each message's number, or take the next free one above it." },
  retainsequences: { negatable: true, help: 'Put each message in the sequences that it was in.' },
  unlink: { negatable: true, help: 'Really remove the source, instead of renaming it with a comma.' },
  src: { argument: '+folder', help: 'Take the messages from this folder, and make it current.' },
  file: { argument: 'file', help: 'File this file, which is in no folder.' },
  rmmproc: rmmprocSwitch,
} as const;

type RefileArguments = Arguments<typeof switches>;

export default defineCommand({
  usage: '[msgs] [switches] +folder ...',
  switches,
  async run(session, args) {
    const source = args.only('src', 'only one source folder at a time!');
    const destinations = args.folders.map((word) => folderName(session, word));
    if (destinations.length === 0) throw new MailhouseError('invalid', 'no folder specified');
    const proc = args.switches.link ? undefined : chooseRmmproc(session, args.switches.rmmproc);
    const options = { link: args.switches.link || proc !== undefined, unlink: args.switches.unlink };
    const files = await filesToFile(session, args);

    if (files.length > 0) {
      if (source !== undefined || args.words.length > 0) {
        throw new MailhouseError('invalid', 'use -file or some messages, not both');
      }
      for (const name of destinations) ensureFolder(session, name);
      const filed = await refileFiles(session.tree, files, destinations, { link: options.link });
      await runHook(
        session,
        'add-hook',
        newPaths(session, destinations, filed).map((path) => [path]),
      );
      if (proc) await runRmmproc(session, proc, files);
      return;
    }

    const from = existingFolder(session, source === undefined ? session.currentFolder : folderName(session, source));
    if (destinations.some((name) => !folderExists(session.tree, name))) {
      // A bad message list makes no folder, and no question is asked while a lock is held.
      selectIn(session, await readFolder(session.tree, from), args.words, 'cur');
      for (const name of destinations) ensureFolder(session, name);
    }
    const selection = await refileSelected(session, args, from, destinations, options);
    await session.setCurrentFolder(from);
    // As in nmh, only a move to one folder counts as a refile.
    const isMove = !args.switches.link && destinations.length === 1;
    const calls = selection.copies.map((copy, at) =>
      isMove ? [`${selection.folder.path}/${selection.numbers[at]}`, copy] : [copy],
    );
    await runHook(session, isMove ? 'ref-hook' : 'add-hook', calls);
    if (proc) await removeWithRmmproc(session, proc, selection);
  },
});

async function filesToFile(session: Session, { given }: RefileArguments): Promise<string[]> {
  const files = new Set<string>();
  for (const { name, value } of given) {
    if (name === 'draft') files.add(await currentDraftPath(session));
    if (name === 'file') files.add(session.host.resolvePath(String(value)));
  }
  return [...files];
}

/** `filed` has each message's number in each folder. */
function newPaths({ tree }: Session, folders: readonly string[], filed: readonly number[][]): string[] {
  const directories = folders.map((name) => folderPath(tree, name));
  return [...new Set(filed.flatMap((numbers) => numbers.map((number, at) => `${directories[at]}/${number}`)))];
}

function refileSelected(
  session: Session,
  { words, switches: { link, preserve, retainsequences } }: RefileArguments,
  from: string,
  to: readonly string[],
  options: { link: boolean; unlink: boolean | undefined },
): Promise<Selection & { copies: string[] }> {
  const { tree } = session;
  return changeFolders(tree, [from, ...to], async (locked) => {
    const source = locked(from);
    const destinations = [...new Set(to.map(locked))];
    const numbers = selectIn(session, source, words, 'cur');
    const isAll = numbers.length === source.messages.length;
    const hasSequence = (number: number) => sequencesOf(source.sequences, number).some((name) => name !== 'cur');
    const changesSequences = session.setting('Previous-Sequence') || (retainsequences && numbers.some(hasSequence));

    const { frontEnd } = session.host;
    const leftSequences = frontEnd && !retainsequences ? structuredClone(source.sequences) : undefined;
    setPreviousSequence(tree, source, numbers);
    const refiled = await refileFrom(tree, source, numbers, destinations, {
      ...options,
      preserve,
      retainSequences: retainsequences,
    });
    const names = destinations.map(({ name }) => name);
    frontEnd?.refiled({ from, to: names, isLink: options.link, messages: refiled, leftSequences });
    for (const [at, destination] of destinations.entries()) {
      if (destination === source) continue;
      setPreviousSequence(
        tree,
        destination,
        refiled.flatMap((each) => each.to[at] ?? []),
      );
      // nmh forgets the current message of a destination whose sequences it changes.
      if (changesSequences) destination.sequences.delete('cur');
    }
    const last = numbers.at(-1);
    if (last && (link || !isAll)) setCurrentMessage(source.sequences, last);
    const copies = newPaths(
      session,
      names,
      refiled.map((each) => each.to),
    );
    return { folder: source, numbers, copies };
  });
}
