import { type SwitchTable, spellings, withStandardSwitches } from '@mailhouse/commands/framework/switches';
import { registry } from '@mailhouse/commands/registry';

/** The commands that are not MH's. */
export const OWN_COMMANDS = [
  { name: 'serve', usage: '', summary: 'Run the web app' },
  {
    name: 'agent',
    usage: 'OPTIONS',
    summary: "Serve your own tree to the web app's server, which runs as another user",
  },
  { name: 'user', usage: 'ACTION', summary: 'Add, invite, list and manage the accounts of the web app' },
  { name: 'db', usage: 'copy', summary: 'Copy the SQLite database of the web app to PostgreSQL' },
  { name: 'doctor', usage: '', summary: "Check the server's settings, database, relay and mail trees" },
  { name: 'backup', usage: 'DIR', summary: "Copy the server's accounts and mail into DIR, even while it runs" },
  { name: 'restore', usage: 'DIR', summary: 'Fill an empty data directory from the backup in DIR' },
  { name: 'import', usage: 'FILE ...', summary: 'Add mail from mbox, MMDF, Maildir or .eml files to a +folder' },
  { name: 'export', usage: 'FILE', summary: 'Write a +folder as an mbox, or the whole tree as a tar archive' },
  { name: 'link', usage: 'DIR', summary: 'Make a link in DIR for each MH command' },
  { name: 'completion', usage: 'SHELL', summary: 'Print the completion script for bash or zsh' },
];

export interface CatalogueEntry {
  name: string;
  group: string;
  summary: string;
  usage: string;
  /** Without the hidden ones. */
  switches: SwitchTable;
}

/** Loads every MH command, for what is generated from the switch tables. */
export function catalogue(): Promise<CatalogueEntry[]> {
  return Promise.all(
    registry.map(async ({ name, group, summary, load }) => {
      const { usage, switches } = await load();
      const shown = Object.entries(switches).filter(([, { hidden }]) => !hidden);
      return { name, group, summary, usage, switches: Object.fromEntries(shown) };
    }),
  );
}

type ArgumentKind = 'file' | 'folder' | 'sequence' | 'other';

/** Each switch as it is typed, with the kind of word that follows it, if any. */
export function completableSwitches({
  switches,
}: CatalogueEntry): { word: string; help: string; takes?: ArgumentKind }[] {
  return spellings(withStandardSwitches(switches))
    .filter(({ name }) => !name.startsWith('-'))
    .map(({ spelling, name, definition: { help, argument } }) => {
      if (spelling !== name) return { word: `-${spelling}`, help: `The opposite of -${name}.` };
      return { word: `-${name}`, help, takes: argument ? argumentKind(name, argument) : undefined };
    });
}

function argumentKind(name: string, argument: string): ArgumentKind {
  if (name === 'sequence') return 'sequence';
  if (argument === '+folder') return 'folder';
  return /file|program/.test(argument) ? 'file' : 'other';
}
