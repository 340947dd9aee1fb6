import type { Command } from './framework/command.ts';

export const GROUPS = [
  'Reading',
  'Writing',
  'Finding',
  'Filing',
  'Folders',
  'Receiving',
  'Formats',
  'Setting up',
] as const;

interface RegisteredCommand {
  name: string;
  group: (typeof GROUPS)[number];
  summary: string;
  load(): Promise<Command>;
}

function entry(
  name: string,
  group: RegisteredCommand['group'],
  summary: string,
  load: () => Promise<{ default: Command }>,
): RegisteredCommand {
  return { name, group, summary, load: async () => (await load()).default };
}

/** Every MH command. Each is loaded only when it is run. */
export const registry: readonly RegisteredCommand[] = [
  entry('scan', 'Reading', 'List messages, a line for each', () => import('./scan.ts')),
  entry('show', 'Reading', 'Show messages', () => import('./show.ts')),
  entry('next', 'Reading', 'Show the next message', () => import('./next.ts')),
  entry('prev', 'Reading', 'Show the previous message', () => import('./prev.ts')),
  entry('mhlist', 'Reading', 'List the MIME parts of messages', () => import('./mhlist.ts')),
  entry('mhshow', 'Reading', 'Show the MIME parts of messages', () => import('./mhshow.ts')),
  entry('mhstore', 'Reading', 'Store the MIME parts of messages in files', () => import('./mhstore.ts')),
  entry('comp', 'Writing', 'Write a new message', () => import('./comp.ts')),
  entry('repl', 'Writing', 'Reply to a message', () => import('./repl.ts')),
  entry('forw', 'Writing', 'Forward messages', () => import('./forw.ts')),
  entry('dist', 'Writing', 'Redistribute a message as it is', () => import('./dist.ts')),
  entry('whatnow', 'Writing', 'Ask what to do with a draft', () => import('./whatnow.ts')),
  entry('prompter', 'Writing', 'Fill in a draft line by line', () => import('./prompter.ts')),
  entry('inc', 'Receiving', 'Take new mail from the spool, a file or a POP server', () => import('./inc.ts')),
  entry('msgchk', 'Receiving', 'Say whether mail is waiting', () => import('./msgchk.ts')),
  entry('slocal', 'Receiving', 'Deliver a message by the rules of .maildelivery', () => import('./slocal.ts')),
  entry('rcvstore', 'Receiving', 'Add the message on standard input to a folder', () => import('./rcvstore.ts')),
  entry('rcvpack', 'Receiving', 'Add the message on standard input to a maildrop', () => import('./rcvpack.ts')),
  entry('rcvdist', 'Receiving', 'Redistribute the message on standard input', () => import('./rcvdist.ts')),
  entry('rcvtty', 'Receiving', 'Announce the message on standard input', () => import('./rcvtty.ts')),
  entry('send', 'Writing', 'Send a draft', () => import('./send.ts')),
  entry('whom', 'Writing', 'List the recipients of a draft', () => import('./whom.ts')),
  entry('ali', 'Writing', 'List mail aliases', () => import('./ali.ts')),
  entry('mhbuild', 'Writing', 'Turn a draft into a MIME message', () => import('./mhbuild.ts')),
  entry('post', 'Writing', 'Hand a finished draft to the mail transport', () => import('./post.ts')),
  entry('mhmail', 'Writing', 'Send a message from a script', () => import('./mhmail.ts')),
  entry('sendfiles', 'Writing', 'Send files and directories as an archive', () => import('./sendfiles.ts')),
  entry('pick', 'Finding', 'Find messages by their text or date', () => import('./pick.ts')),
  entry('packf', 'Filing', 'Copy messages into an mbox or MMDF file', () => import('./packf.ts')),
  entry('mhl', 'Formats', 'Lay out message files by a form', () => import('./mhl.ts')),
  entry('fmttest', 'Formats', 'Try a format on messages, addresses, dates or text', () => import('./fmttest.ts')),
  entry('ap', 'Formats', 'Show how addresses are read', () => import('./ap.ts')),
  entry('dp', 'Formats', 'Show how dates are read', () => import('./dp.ts')),
  entry('refile', 'Filing', 'Move or link messages into folders', () => import('./refile.ts')),
  entry('rmm', 'Filing', 'Remove messages', () => import('./rmm.ts')),
  entry('mark', 'Filing', 'List and change sequences', () => import('./mark.ts')),
  entry('sortm', 'Filing', 'Sort the messages of a folder', () => import('./sortm.ts')),
  entry('anno', 'Filing', 'Add, list and delete header fields', () => import('./anno.ts')),
  entry('folder', 'Folders', 'Show, change or pack the current folder', () => import('./folder.ts')),
  entry('folders', 'Folders', 'Summarise all folders', () => import('./folder.ts')),
  entry('rmf', 'Folders', 'Remove a folder', () => import('./rmf.ts')),
  entry('flist', 'Finding', 'Count the messages in sequences', () => import('./flist.ts')),
  entry('flists', 'Finding', 'Count the messages in sequences, in all folders', () => import('./flist.ts')),
  entry('new', 'Finding', 'List the folders that have unseen mail', () => import('./new.ts')),
  entry('fnext', 'Finding', 'Go to the next folder with unseen mail', () => import('./new.ts')),
  entry('fprev', 'Finding', 'Go to the previous folder with unseen mail', () => import('./new.ts')),
  entry('unseen', 'Finding', 'Scan the unseen mail of all folders', () => import('./new.ts')),
  entry('mhparam', 'Setting up', 'Print entries of the profile and the context', () => import('./mhparam.ts')),
  entry('install-mh', 'Setting up', 'Make a profile and a mail directory', () => import('./install-mh.ts')),
  entry('mhpath', 'Folders', 'Print the paths of folders and messages', () => import('./mhpath.ts')),
];

export function findCommand(name: string): RegisteredCommand | undefined {
  return registry.find((command) => command.name === name);
}
