import { existsSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { VERSION } from '@mailhouse/commands/framework/help';
import { GROUPS, registry } from '@mailhouse/commands/registry';
import { MailhouseError } from '@mailhouse/core/errors';
import { makeLinks } from './links.ts';
import { writeError, writeOutput } from './standard-streams.ts';

/** The commands that are not MH's, with their arguments. */
export const OWN_COMMANDS = [
  { name: 'serve', usage: '', summary: 'Run the web app' },
  { name: 'user', usage: 'add ADDRESS', summary: 'Make an account for the web app' },
  { name: 'link', usage: 'DIR', summary: 'Make a link in DIR for each MH command' },
];

export async function runOwnCommand(calledAs: string, argv: string[]): Promise<number> {
  const [name, ...rest] = argv;
  const program = realpathSync(calledAs);
  switch (name) {
    case 'serve':
    case 'user':
      return runServer(program, argv);
    case 'link':
      return makeLinks(program, rest);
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

async function runServer(program: string, argv: string[]): Promise<number> {
  const entry = new URL('../apps/server/dist/main.js', pathToFileURL(program));
  if (!existsSync(entry)) throw new MailhouseError('missing', 'the server is not built; run "npm run build"');
  const server: { main(argv: string[]): Promise<number> } = await import(entry.href);
  return server.main(argv);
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
