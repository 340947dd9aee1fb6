import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import { UNLIMITED } from '@mailhouse/core/format/output';
import { DEFAULT_SCAN_FORMAT } from '@mailhouse/core/forms/scan-forms';
import { chosenForm, compileForm, formatSwitches, inlineForm } from './formatting/chosen-format.ts';
import { clearScreenText, countOf, terminalWidth } from './formatting/terminal.ts';
import { inBatches } from './framework/batches.ts';
import { defineCommand } from './framework/command.ts';
import { recordSelection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';
import type { Arguments, SwitchTable } from './framework/switches.ts';
import { folderLinePrinter, type LineSetup, linePrinter } from './scanning/lines.ts';
import { folderMessages, maildropMessages, type ScannedMessage } from './scanning/scanned-messages.ts';

const switches = {
  clear: { negatable: true, help: 'Clear the screen, or print a form feed, at the end.' },
  ...formatSwitches,
  header: { negatable: true, help: "Start with the folder's name and the time." },
  width: { argument: 'columns', help: 'Cut each line at this width; 0 means never.' },
  reverse: { negatable: true, help: 'List the last message first.' },
  file: { argument: 'file', shortest: 4, help: 'List an mbox, an MMDF file or a Maildir; - is standard input.' },
  json: { negatable: true, help: 'Print decoded fields as JSON, not a format.' },
} as const satisfies SwitchTable;

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches,
  async run(session, args) {
    const { host } = session;
    const { width: givenWidth, file, json, header, clear } = args.switches;
    const width = givenWidth === undefined ? terminalWidth(session) : countOf('width', givenWidth, 0) || UNLIMITED;
    const form = chosenForm(session, args.given) ?? inlineForm(DEFAULT_SCAN_FORMAT);
    // A mistake in the form must not change the context.
    await compileForm(session, form);
    const listing =
      file === undefined ? await folderListing(session, args) : await maildropListing(session, args, file);
    const { name, sequences, messages, numbers } = listing;
    if (json) {
      const { printJsonListing } = await import('./scanning/json-listing.ts');
      return printJsonListing(session, messages, name, sequences);
    }
    const now = formatDate(host.now(), host.zoneMinutes(host.now()));
    if (header) session.print(`FOLDER ${name}\t${now}`);
    const setup = { name, sequences, form, width, now };
    if (numbers) await printFolder(session, setup, numbers);
    else (await linePrinter(session, setup))(messages);
    if (clear) host.write(await clearScreenText(session));
  },
});

interface Listing extends Pick<LineSetup, 'name' | 'sequences'> {
  messages: Iterable<ScannedMessage>;
  /** Only a folder has them. */
  numbers?: number[];
}

async function folderListing(session: Session, args: Arguments<typeof switches>): Promise<Listing> {
  const selection = await selectMessages(session, args, 'all');
  // Before the listing, so that interrupting it keeps the new context.
  await recordSelection(session, selection);
  const { name, sequences } = selection.folder;
  const numbers = args.switches.reverse ? selection.numbers.toReversed() : selection.numbers;
  return { name, sequences, numbers, messages: folderMessages(session, { folder: selection.folder, numbers }) };
}

async function maildropListing(session: Session, args: Arguments<typeof switches>, file: string): Promise<Listing> {
  if (args.words.length > 0) throw new MailhouseError('invalid', '"msgs" not allowed with -file');
  if (args.folders.length > 0) throw new MailhouseError('invalid', '"+folder" not allowed with -file');
  const path = file === '-' ? file : session.host.resolvePath(file);
  return { name: file === '-' ? 'stdin' : path, sequences: new Map(), messages: await maildropMessages(session, path) };
}

async function printFolder(session: Session, setup: LineSetup, numbers: number[]): Promise<void> {
  const print = await folderLinePrinter(session, setup);
  for (const batch of inBatches(session, { kind: 'scan', setup }, numbers)) {
    if (typeof batch === 'string') session.host.write(batch);
    else print(batch);
  }
}
