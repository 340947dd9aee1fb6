import { runCommand } from '../framework/run-command.ts';
import type { Session } from '../framework/session.ts';
import send from '../send.ts';
import { withEnvironment } from '../whatnow/environment.ts';

/**
 * Sends a passing draft with the profile's defaults for send, and gives the exit status. `original` is a message to
 * redistribute. A draft in whose editor this was started lends it nothing.
 */
export function sendFile({ host }: Session, path: string, words: readonly string[], original?: string) {
  const environment = { mhannotate: undefined, mhdist: original && '1', mhaltmsg: original };
  return runCommand(withEnvironment(host, environment), send, 'send', [...words, '-nopush', path]);
}
