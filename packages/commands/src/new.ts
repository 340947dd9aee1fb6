import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { spansOf } from '@mailhouse/core/sequences/ranges';
import { readWrittenSequences } from '@mailhouse/store/sequences';
import { readTextFile } from '@mailhouse/store/text-file';
import { folderPath } from '@mailhouse/store/tree';
import { padName, widest } from './folders/summary.ts';
import { defineCommand } from './framework/command.ts';
import { folderName, foldersBelow } from './framework/folder-names.ts';
import { runCommand } from './framework/run-command.ts';
import type { Session } from './framework/session.ts';

/** What a folder's sequence file says of the wanted sequences. The messages themselves are not looked for. */
interface News {
  folder: string;
  sequences: string[];
  ranges: string;
  count: number;
}

export default defineCommand({
  usage: '[switches] [sequences]',
  switches: {
    mode: { shortest: 1, argument: 'mode', help: 'Act as new, fnext, fprev or unseen.' },
    folders: {
      shortest: 1,
      argument: 'file',
      help: 'Look only at the folders in this file, one a line, in its order.',
    },
    version: { shortest: 1, help: 'Print the version.' },
    help: { shortest: 1, help: 'List the switches.' },
  },
  async run(session, args) {
    const wanted = args.operands.length > 0 ? args.operands : wordsOf(session.setting('Unseen-Sequence'));
    if (wanted.length === 0) throw new MailhouseError('invalid', 'must specify sequences or set Unseen-Sequence');
    const all: News[] = [];
    for (const folder of chooseFolders(session, args.switches.folders))
      all.push(await readNews(session, folder, wanted));
    const found = all.filter(hasNews);

    const mode = args.switches.mode ?? session.name;
    if (mode === 'fnext') await goToNext(session, all, 'forward');
    else if (mode === 'fprev') await goToNext(session, all, 'back');
    else if (mode === 'unseen') await scanEach(session, found, wanted);
    else printTable(session, found);
  },
});

const hasNews = ({ sequences }: News) => sequences.length > 0;

function chooseFolders(session: Session, listFile: string | undefined): string[] {
  if (listFile === undefined) return foldersBelow(session, '', { isFolderName: () => true });
  const path = folderPath(session.tree, folderName(session, listFile));
  const text = readTextFile(path);
  if (text === undefined) throw new MailhouseError('missing', `failed to read ${path}`);
  return text.split(/[\r\n]/).flatMap((line) => line.trim() || []);
}

async function readNews({ tree }: Session, folder: string, wanted: readonly string[]): Promise<News> {
  const lines = (await readWrittenSequences(tree, folder)).filter(({ name, value }) => value && wanted.includes(name));
  const ranges = lines.map(({ value }) => value).join(' ');
  const count = spansOf(ranges).reduce((sum, [low, high]) => sum + Math.max(0, high - low + 1), 0);
  return { folder, sequences: lines.map(({ name }) => name), ranges, count };
}

function printTable(session: Session, found: readonly News[]): void {
  const width = widest(found, ({ folder }) => folder);
  const start = (name: string, count: number) => `${padName(name, width)} ${String(count).padStart(6)}.`;
  for (const { folder, count, ranges } of found) {
    session.print(`${start(folder, count)}${folder === session.currentFolder ? '*' : ' '} ${ranges}`);
  }
  session.print(
    start(
      ' total',
      found.reduce((sum, { count }) => sum + count, 0),
    ),
  );
}

async function goToNext(session: Session, all: readonly News[], direction: 'forward' | 'back'): Promise<void> {
  const isCurrent = ({ folder }: News) => folder === session.currentFolder;
  const ordered = direction === 'back' && all.some(isCurrent) ? all.toReversed() : all;
  const after = ordered.findIndex(isCurrent) + 1;
  const next = [...ordered.slice(after), ...ordered.slice(0, after)].find(hasNews);
  if (!next) return;
  await session.setCurrentFolder(next.folder);
  session.print(`${next.folder}  ${next.ranges}`);
}

async function scanEach(session: Session, found: readonly News[], wanted: readonly string[]): Promise<void> {
  if (found.length === 0) return;
  const { default: scan } = await import('./scan.ts');
  const current = session.currentFolder;
  for (const { folder, count, sequences } of found) {
    session.print(
      `\n${count} ${wanted.join(' ')} messages in ${folder}${folder === current ? ' (*: current folder)' : ''}`,
    );
    await runCommand(session.host, scan, 'scan', [`+${folder}`, ...sequences]);
  }
  await session.loadContext();
  await session.setCurrentFolder(current);
}
