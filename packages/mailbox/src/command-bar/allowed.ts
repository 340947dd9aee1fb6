import { folderName } from '@mailhouse/commands/framework/folder-names';
import type { Session } from '@mailhouse/commands/framework/session';
import {
  type Arguments,
  type Switch,
  type SwitchTable,
  spellings,
  withStandardSwitches,
} from '@mailhouse/commands/framework/switches';
import { findCommand } from '@mailhouse/commands/registry';
import { FCC_FIELD, POWERFUL_FIELD } from '@mailhouse/core/draft/powerful-fields';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderExists } from '@mailhouse/store/folders';
import { checkFolderName } from '../filing/filing.ts';

/** Each reaches files only through the tree and the host. Read a command for that before adding it. */
const ALLOWED = [
  ...['scan', 'show', 'next', 'prev', 'mhlist', 'comp', 'repl', 'forw', 'dist', 'ali', 'pick'],
  ...['refile', 'rmm', 'mark', 'sortm', 'anno', 'folder', 'folders', 'rmf', 'flist', 'flists'],
  ...['new', 'fnext', 'fprev', 'unseen', 'mhparam', 'mhpath', 'fmttest', 'ap', 'dp'],
];

const TERMINAL_SWITCHES = [
  ...['file', 'draft', 'draftfolder', 'draftmessage', 'nodraftfolder', 'build', 'atfile'],
  ...['convertargs', 'digest', 'issue', 'volume', 'rcache', 'wcache', 'checkmime'],
];

const refusal = (reason: string) => new MailhouseError('refused', reason);

export async function loadAllowed(name: string) {
  const registered = findCommand(name);
  if (!registered) throw new MailhouseError('missing', 'no such command');
  if (!ALLOWED.includes(name)) throw refusal('this command works only in the terminal');
  return { summary: registered.summary, command: await registered.load() };
}

function isForTerminal(name: string, { argument }: Switch, isOn: boolean): boolean {
  if (name === 'public') return !isOn;
  return isOn && (TERMINAL_SWITCHES.includes(name) || argument === 'program' || argument === 'editor');
}

/** For completion. */
export function describeAllowed() {
  return Promise.all(
    ALLOWED.map(async (name) => {
      const { summary, command } = await loadAllowed(name);
      const switches = spellings(withStandardSwitches(command.switches))
        .filter(({ spelling, name, definition }) => !isForTerminal(name, definition, spelling === name))
        .filter(({ name, definition }) => !definition.hidden && !name.startsWith('-'))
        .map(({ spelling, name, definition: { help, argument } }) =>
          spelling === name
            ? { name, help, argument }
            : { name: spelling, help: `The opposite of -${name}.`, argument: undefined },
        );
      return { name, summary, usage: command.usage, switches };
    }),
  );
}

/** The host would refuse most of these anyway. This says so before anything is done, and in plainer words. */
export function checkSwitches(table: SwitchTable, typed: Arguments<SwitchTable>): void {
  for (const { name, value } of typed.given) {
    const definition = table[name];
    if (definition && isForTerminal(name, definition, value !== false)) {
      throw refusal(`-${value === false ? 'no' : ''}${name} works only in the terminal`);
    }
  }
}

/** A hidden directory is no folder, and a new folder needs a name that the app would give it. */
export function checkFolders(session: Session, args: Arguments<SwitchTable>): void {
  const operands = session.name.startsWith('flist') ? args.operands : args.folders;
  const folders = [...operands, ...args.all('src')].map((word) => {
    if (/^\+?\.\.?(?:\/|$)/.test(word)) throw refusal(`${word} is outside the mail directory`);
    return folderName(session, word);
  });
  for (const folder of [session.currentFolder, ...folders]) {
    if (!folderExists(session.tree, folder) || /(?:^|\/)\./.test(folder)) checkFolderName(session.tree, folder);
  }
}

/** Any message can become a draft, so none may be given a field that the terminal acts on. */
export function checkAnnotation(args: Arguments<SwitchTable>): void {
  const field = args.all('component').at(-1)?.replace(/:$/, '');
  if (field === undefined) throw new MailhouseError('invalid', 'name the field with -component');
  if (args.switches.list) return;
  const isActive = [POWERFUL_FIELD, FCC_FIELD, /^(?:content-|mime-version$)/i].some((kind) => kind.test(field));
  if (isActive || !/^[A-Za-z][\w.-]*$/.test(field)) throw refusal(`the field ${field} can be set only in the terminal`);
}
