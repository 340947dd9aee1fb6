import { setFlagsFromString } from 'node:v8';
import { MailhouseError } from '@mailhouse/core/errors';
import { setLimits } from '@mailhouse/core/limits';
import { readSettings } from './platform/settings/settings.ts';

const USAGE = `Usage: mailhouse serve

Runs the web app. Its settings are the MAILHOUSE_* variables.`;

/** Call it after the imports: with other flags, Node has to compile each of its own modules again. */
function spareMemory(): void {
  // Optimising Prisma's query compiler would take 90 MB, and its plans are cached anyway.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  // On a machine with much memory, V8 lets garbage grow to three times what is in use.
  setFlagsFromString('--heap-growing-percent=30');
}

/** The commands that need the server's parts. Returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  try {
    setLimits(process.env);
    const [command, ...args] = argv.map((arg) => (arg === '-help' ? '--help' : arg));
    if (command === 'user') {
      const { userCommand } = await import('./operator/user/user-command.ts');
      return await userCommand(args);
    }
    if (command === 'agent') {
      const { agentCommand } = await import('./operator/agent/agent-command.ts');
      spareMemory();
      return await agentCommand(args);
    }
    if (command === 'db') {
      const { dbCommand } = await import('./operator/db/db-command.ts');
      return await dbCommand(args);
    }
    if (command === 'doctor') {
      const { doctorCommand } = await import('./operator/doctor/doctor-command.ts');
      return await doctorCommand(args);
    }
    if (command === 'backup' || command === 'restore') {
      const { backupCommand, restoreCommand } = await import('./operator/backup/backup-command.ts');
      return await (command === 'backup' ? backupCommand : restoreCommand)(args);
    }
    if (command === 'serve' && args.length === 0) {
      const { serve } = await import('./serve.ts');
      spareMemory();
      return await serve(readSettings(process.env));
    }
    const isAskedFor = args.includes('--help');
    (isAskedFor ? console.log : console.error)(USAGE);
    return isAskedFor ? 0 : 1;
  } catch (error) {
    // Errors of the system and of parseArgs have a code, and a message fit to show.
    if (!(error instanceof MailhouseError || (error instanceof Error && 'code' in error))) throw error;
    console.error(`mailhouse: ${error.message}`);
    // A server that got halfway has connections and timers that would keep it alive.
    return argv[0] === 'serve' ? process.exit(1) : 1;
  }
}
