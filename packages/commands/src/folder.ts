import { MailhouseError } from '@mailhouse/core/errors';
import { setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { type Folder, hasOtherFiles } from '@mailhouse/store/folder';
import { changeFolder, readFolder } from '@mailhouse/store/folder-access';
import { isReadableFolder, listFolder } from '@mailhouse/store/folders';
import { packFolder } from '@mailhouse/store/pack';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { runRenumberHook } from './filing/hooks.ts';
import { outsideFolders } from './folders/outside-folders.ts';
import { folderStack, pushOrPop } from './folders/stack.ts';
import { type FolderSummary, summarise, summaryTable } from './folders/summary.ts';
import { defineCommand } from './framework/command.ts';
import { ensureFolder, foldersBelow, givenFolder } from './framework/folder-names.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';

const switches = {
  all: { negatable: true, help: 'Take every top-level folder, or every subfolder of the one named.' },
  create: { negatable: true, help: 'Make a folder that does not exist, without asking.' },
  fast: { negatable: true, help: 'Print only names.' },
  header: { negatable: true, help: 'Print a heading.' },
  pack: { negatable: true, help: 'Number the messages from 1, without gaps.' },
  verbose: { negatable: true, help: 'With -pack, report each message that moves.' },
  recurse: { negatable: true, help: 'Take the subfolders too, at every depth.' },
  total: { negatable: true, help: 'Print the total of messages and folders.' },
  list: { negatable: true, help: 'Print the folder stack.' },
  print: { negatable: true, help: 'Print the summary. This is the default, except with -list, -push and -pop.' },
  push: { help: 'Put the current folder on the stack, and go to the one named or the one that was on top.' },
  pop: { help: 'Go to the folder on top of the stack, and take it off.' },
  json: { help: 'Print the summaries as a JSON array.' },
} as const;

type FolderArguments = Arguments<typeof switches>;

export default defineCommand({
  usage: '[+folder] [msg] [switches]',
  switches,
  async run(session, args) {
    const [message, ...more] = args.words;
    if (more.length > 0) throw new MailhouseError('invalid', 'only one (current) message at a time!');
    const { all = session.name.endsWith('s'), total, create } = args.switches;
    let given = givenFolder(session, args);

    const stackAction = args.lastOf('push', 'pop');
    if (stackAction) given = await pushOrPop(session, stackAction, given);
    const listsStack = args.lastOf('push', 'pop', 'list') === 'list' ? args.switches.list : stackAction !== undefined;
    if (listsStack) session.print([given ?? session.currentFolder, ...folderStack(session)].join(' '));
    const prints = args.switches.print ?? !(listsStack || stackAction);
    if (!prints && (listsStack || stackAction)) return;

    const isMany = all || total === true;
    const start = given ?? (isMany ? undefined : session.currentFolder);
    if (start === undefined && message) session.warn(`no folder given for message ${message}, continuing...`);
    if (start !== undefined && !isMany) ensureFolder(session, start, create);
    const names = chooseFolders(session, args, start, isMany);

    const summaries: FolderSummary[] = [];
    for (const name of names) {
      const spec = name === start ? message : undefined;
      const folder = needsReading(args) || spec ? await visit(session, args, name, spec) : undefined;
      if (name === given && (folder || !needsReading(args))) await session.setCurrentFolder(name);
      const current = name === (given ?? session.context.get('Current-Folder') ?? start);
      summaries.push(summarise(session.tree, name, current, folder));
    }
    if (args.switches.json) session.print(JSON.stringify(summaries));
    else if (prints) printSummaries(session, args, all, summaries);
  },
});

function needsReading({ switches: { fast, total, pack, json } }: FolderArguments): boolean {
  return Boolean(!fast || total || pack || json);
}

function chooseFolders(session: Session, args: FolderArguments, start: string | undefined, isMany: boolean): string[] {
  const { tree } = session;
  const { recurse } = args.switches;
  // As in nmh, a folder that is read and holds nothing but numbered entries has no subfolders.
  const descends = (name: string) =>
    Boolean(recurse) &&
    (!needsReading(args) || (isReadableFolder(tree, name) && hasOtherFiles(tree, listFolder(tree, name))));
  const below = (name: string) => foldersBelow(session, name, { isFolderName: () => true, descends });
  if (start === undefined) {
    return [...outsideFolders(session).flatMap((name) => [name, ...(descends(name) ? below(name) : [])]), ...below('')];
  }
  return [start, ...(isMany || descends(start) ? below(start) : [])];
}

/** Reads a folder, first setting its current message and packing it if asked. Undefined if it cannot be read. */
async function visit(
  session: Session,
  args: FolderArguments,
  name: string,
  spec?: string,
): Promise<Folder | undefined> {
  const { tree } = session;
  if (!isReadableFolder(tree, name)) {
    session.warn(`unable to read folder ${name}, continuing...`);
    return undefined;
  }
  if (!spec && !args.switches.pack) return readFolder(tree, name);
  const { folder, moves } = await changeFolder(tree, name, async (locked) => {
    if (spec) goToMessage(session, locked, spec);
    return { folder: locked, moves: args.switches.pack ? await packFolder(tree, locked) : [] };
  });
  if (args.switches.verbose) for (const [from, to] of moves) session.print(`message ${from} becomes ${to}`);
  await runRenumberHook(session, folder.path, moves);
  return folder;
}

/** As in nmh, a bad message is reported but is no failure. */
function goToMessage(session: Session, folder: Folder, spec: string): void {
  try {
    const [number, ...more] = expandSpecs(folder, [spec], { negation: session.setting('Sequence-Negation') });
    if (number === undefined || more.length > 0)
      throw new MailhouseError('invalid', 'only one message at a time!, continuing...');
    session.host.frontEnd?.selected(folder.name, [number]);
    setPreviousSequence(session.tree, folder, [number]);
    setCurrentMessage(folder.sequences, number);
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    session.warn(error.message);
  }
}

function printSummaries(session: Session, args: FolderArguments, all: boolean, summaries: FolderSummary[]): void {
  const { fast, header = all && !fast, total = all && !fast } = args.switches;
  const table = summaryTable(summaries);
  if (header) session.print(table.heading);
  if (fast) for (const { name } of summaries) session.print(name);
  else if (all || !total) for (const line of table.lines) session.print(line);
  if (total) session.print(all ? `\n${table.total}` : table.total);
}
