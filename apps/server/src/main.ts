import { parseArgs } from 'node:util';
import { MailhouseError } from '@mailhouse/core/errors';
import { readSettings } from './settings.ts';

const USAGE = `Usage: mailhouse serve
       mailhouse user add ADDRESS [--profile FILE] [--admin] [--password-stdin]

  serve              run the web app; its settings are the MAILHOUSE_* variables
  user add           make an account, whether or not the server is running
  --profile FILE     mount the tree of this .mh_profile, instead of making a new one
  --admin            make the account an admin
  --password-stdin   read the password from standard input, instead of asking`;

const options = {
  profile: { type: 'string' },
  admin: { type: 'boolean' },
  'password-stdin': { type: 'boolean' },
  help: { type: 'boolean' },
} as const;

/** The commands that need the server's parts. Returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  try {
    const args = argv.map((arg) => (arg === '-help' ? '--help' : arg));
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const [command, action, address, ...rest] = positionals;
    if (values.help) {
      console.log(USAGE);
    } else if (command === 'serve' && argv.length === 1) {
      const { serve } = await import('./serve.ts');
      await serve(readSettings(process.env));
    } else if (command === 'user' && action === 'add' && address && rest.length === 0) {
      const { addUser } = await import('./accounts/add-user.ts');
      await addUser(readSettings(process.env), address, values);
    } else {
      console.error(USAGE);
      return 1;
    }
    return 0;
  } catch (error) {
    // Errors of the system and of parseArgs have a code, and a message fit to show.
    if (!(error instanceof MailhouseError || (error instanceof Error && 'code' in error))) throw error;
    console.error(`mailhouse: ${error.message}`);
    return 1;
  }
}
