import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { readFolder } from '@mailhouse/store/folder-access';
import { compareNames, folderExists, isReadableFolder } from '@mailhouse/store/folders';
import { outsideFolders } from './folders/outside-folders.ts';
import { padName, widest } from './folders/summary.ts';
import { defineCommand } from './framework/command.ts';
import { folderName, foldersBelow } from './framework/folder-names.ts';
import type { Session } from './framework/session.ts';

interface FolderCounts {
  name: string;
  messages: number;
  sequences: { name: string; count: number; isPrivate: boolean }[];
}

export default defineCommand({
  usage: '[+folder1 [+folder2 ...]][switches]',
  switches: {
    sequence: { argument: 'name', help: 'A sequence to count, in place of the Unseen-Sequence. It may be repeated.' },
    all: { negatable: true, help: 'Take every top-level folder, or every subfolder of those named.' },
    recurse: { negatable: true, help: 'Take the subfolders too, at every depth.' },
    showzero: { negatable: true, help: 'List empty sequences too. This is the default.' },
    alpha: { negatable: true, help: "Sort by name, not by the profile's Flist-Order." },
    fast: { negatable: true, help: 'Print only the names of the folders.' },
  },
  async run(session, args) {
    const { all = session.name.endsWith('s'), recurse = false, showzero = true, alpha, fast } = args.switches;
    const sequences = args.switches.sequence ? args.all('sequence') : wordsOf(session.setting('Unseen-Sequence'));
    if (sequences.length === 0) {
      throw new MailhouseError('invalid', 'no sequence specified or Unseen-Sequence profile entry found');
    }
    const given = args.operands.map((word) => folderName(session, word));
    const order = alpha ? [] : wordsOf(session.setting('Flist-Order'));
    const names = chooseFolders(session, given, { all, recurse });
    names.sort((a, b) => priority(order, a) - priority(order, b) || compareNames(a, b));
    const last = given.at(-1);
    if (last !== undefined) await session.setCurrentFolder(last);

    const folders: FolderCounts[] = [];
    for (const name of names) {
      if (isReadableFolder(session.tree, name)) folders.push(await countSequences(session, name, sequences));
      else if (folderExists(session.tree, name)) session.warn(`unable to read folder ${name}, continuing...`);
    }
    const shown = folders.filter((folder) => showzero || folder.sequences.some(({ count }) => count > 0));
    for (const line of fast ? shown.map(({ name }) => name) : countLines(session, shown, showzero)) session.print(line);
  },
});

function chooseFolders(
  session: Session,
  given: string[],
  { all, recurse }: { all: boolean; recurse: boolean },
): string[] {
  const options = { isFolderName: (name: string) => !/^(?:\.|\d+$)/.test(name), descends: () => recurse };
  const below = (name: string) => foldersBelow(session, name, options);
  if (given.length === 0 && all) {
    return [...outsideFolders(session).flatMap((name) => [name, ...(recurse ? below(name) : [])]), ...below('')];
  }
  return (given.length > 0 ? given : [session.currentFolder]).flatMap((name) => [
    name,
    ...(all || recurse ? below(name) : []),
  ]);
}

/** The place in Flist-Order of the longest `name`, `prefix*` or `*suffix` that fits, or else the last place. */
function priority(order: readonly string[], folder: string): number {
  const fits = (pattern: string) =>
    pattern === folder ||
    (pattern.startsWith('*') && folder.endsWith(pattern.slice(1))) ||
    (pattern.endsWith('*') && folder.startsWith(pattern.slice(0, -1)));
  const [best] = order.filter(fits).sort((a, b) => b.length - a.length);
  return best === undefined ? order.length - 1 : order.indexOf(best);
}

async function countSequences({ tree }: Session, name: string, wanted: readonly string[]): Promise<FolderCounts> {
  const folder = await readFolder(tree, name);
  const sequences = wanted.map((sequence) => ({
    name: sequence,
    count: folder.messages.filter((number) => folder.sequences.get(sequence)?.has(number)).length,
    isPrivate: folder.privateSequences.has(sequence),
  }));
  return { name, messages: folder.messages.length, sequences };
}

function countLines(session: Session, folders: readonly FolderCounts[], showsZero: boolean): string[] {
  const rows = folders
    .flatMap(({ name, messages, sequences }) => sequences.map((sequence) => ({ ...sequence, folder: name, messages })))
    .filter(({ count }) => showsZero || count > 0);
  const folderWidth = widest(rows, ({ folder }) => folder) + 1;
  const countWidth = widest(rows, ({ count }) => count);
  const nameWidth = widest(rows, ({ name }) => name);
  const totalWidth = widest(rows, ({ messages }) => messages);
  const notPrivate = rows.some(({ isPrivate }) => isPrivate) ? ' '.repeat(' (private)'.length) : '';
  return rows.map(({ folder, count, name, isPrivate, messages }) => {
    const label = padName(folder === session.currentFolder ? `${folder}+` : folder, folderWidth);
    const sequence = padName(name, nameWidth) + (isPrivate ? ' (private)' : notPrivate);
    const total = String(messages).padStart(totalWidth);
    return `${label} has ${String(count).padStart(countWidth)} in sequence ${sequence}; out of ${total}`;
  });
}
