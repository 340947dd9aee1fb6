import { MailhouseError } from '@mailhouse/core/errors';
import { NOTICE_FORMAT } from '@mailhouse/core/forms/scan-forms';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { formatSwitches } from './formatting/chosen-format.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { arrivalLines } from './receiving/arrival-lines.ts';
import { listeningTerminals, writeToTerminal } from './receiving/terminals.ts';

/** A command's own colours. It may pass on text from the message too, so no other control sequence gets through. */
const COLOUR = new RegExp(`(${String.fromCharCode(0x1b)}\\[[\\d;]*m)`);

export default defineCommand({
  usage: '[command ...]',
  switches: {
    biff: { help: 'Write to the terminals that biff has allowed, not those that mesg has.' },
    ...formatSwitches,
    width: { argument: 'columns', help: 'Cut the line at this width.' },
    newline: { negatable: true, help: 'Start with a new line (the default).' },
    bell: { negatable: true, help: "End with the terminal's bell (the default)." },
    '*': { hidden: true, help: 'A switch of the command.' },
  },
  async run(session, args) {
    const { host } = session;
    const { biff, newline = true, bell = true } = args.switches;
    const lineOf = await arrivalLines(session, args.given, args.switches.width, NOTICE_FORMAT);
    const message = host.readInput();
    const text =
      (await commandOutput(session, args.unparsed, message)) ||
      lineOf(bytesSource(message), { number: 0, cur: 0, unseen: 0, folder: session.currentFolder });
    const notice = encodeLossless(`${newline ? '\n\r' : ''}${text}${bell ? '\x07' : ''}`);
    for (const path of await listeningTerminals(host, biff ? 'biff' : 'mesg')) writeToTerminal(path, notice);
  },
});

/** Empty if there is no command, or it can't be run. */
async function commandOutput({ host }: Session, command: readonly string[], input: Uint8Array): Promise<string> {
  if (command.length === 0) return '';
  try {
    const { output } = await host.run(command, { input, capture: true });
    const pieces = decodeLossless(output).split(COLOUR);
    return pieces.map((piece, at) => (at % 2 === 0 ? disarmControls(piece) : piece)).join('');
  } catch (error) {
    if (error instanceof MailhouseError) return '';
    throw error;
  }
}
