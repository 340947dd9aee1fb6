import { existsSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { VERSION } from '@mailhouse/commands/framework/help';
import { runCommand } from '@mailhouse/commands/framework/run-command';
import { GROUPS, registry } from '@mailhouse/commands/registry';
import { MailhouseError } from '@mailhouse/core/errors';
import { catalogue, OWN_COMMANDS } from './catalogue.ts';
import { bashCompletion } from './completion/bash.ts';
import { zshCompletion } from './completion/zsh.ts';
import { makeLinks } from './links.ts';
import { writeError, writeOutput } from './standard-streams.ts';
import { terminalHost } from './terminal-host.ts';

export type ImportFile = (url: string) => Promise<{ main(argv: string[]): Promise<number> }>;

export async function runOwnCommand(calledAs: string, argv: string[], importFile: ImportFile): Promise<number> {
  const [name, ...rest] = argv;
  const program = realpathSync(calledAs);
  switch (name) {
    case 'serve':
    case 'agent':
    case 'db':
    case 'doctor':
    case 'backup':
    case 'restore':
    case 'user':
      return runServer(program, argv, importFile);
    // These get no links, as the shell and ImageMagick have their names.
    case 'import':
      return runCommand(terminalHost, (await import('@mailhouse/commands/transfer/import')).default, name, rest);
    case 'export':
      return runCommand(terminalHost, (await import('@mailhouse/commands/transfer/export')).default, name, rest);
    case 'link':
      return makeLinks(program, rest);
    case 'completion':
      writeOutput(await completionScript(program, rest.join(' ')));
      return 0;
    case '--version':
    case '-version':
      writeOutput(`mailhouse ${VERSION}\n`);
      return 0;
    case '--help':
    case '-help':
    case '-h':
    case 'help':
      writeOutput(overview());
      return 0;
    case undefined:
      writeError(overview());
      return 1;
    default:
      throw new MailhouseError('invalid', `${name} is not a command; "mailhouse --help" lists them`);
  }
}

async function completionScript(program: string, shell: string): Promise<string> {
  if (shell !== 'bash' && shell !== 'zsh') throw new MailhouseError('invalid', 'usage: mailhouse completion bash|zsh');
  return (shell === 'bash' ? bashCompletion : zshCompletion)(program, await catalogue());
}

async function runServer(program: string, argv: string[], importFile: ImportFile): Promise<number> {
  const entry = new URL('../apps/server/dist/main.js', pathToFileURL(program));
  if (!existsSync(entry)) throw new MailhouseError('missing', 'the server is not built; run "npm run build"');
  return (await importFile(entry.href)).main(argv);
}

function overview(): string {
  const section = (title: string, commands: readonly { name: string; summary: string; usage?: string }[]) =>
    `\n${title}\n${commands.map(({ name, usage, summary }) => `  ${`${name} ${usage ?? ''}`.padEnd(21)}${summary}\n`).join('')}`;
  return [
    'Usage: mailhouse COMMAND [arguments]\n',
    section('Mailhouse', OWN_COMMANDS),
    ...GROUPS.map((group) =>
      section(
        group,
        registry.filter((command) => command.group === group),
      ),
    ),
    '\n"mailhouse COMMAND -help" lists the switches of an MH command.\n',
  ].join('');
}
