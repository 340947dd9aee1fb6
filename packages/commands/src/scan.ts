import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Format } from '@mailhouse/core/format/format';
import { UNLIMITED } from '@mailhouse/core/format/output';
import { scanLines } from '@mailhouse/core/format/scan-line';
import { DEFAULT_SCAN_FORMAT } from '@mailhouse/core/forms/scan-forms';
import type { Sequences } from '@mailhouse/core/sequences/sequence-file';
import { chosenForm, compileForm, formatSwitches, inlineForm, snippetReader } from './formatting/chosen-format.ts';
import { clearScreenText, countOf, terminalWidth } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import { recordSelection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';
import type { Arguments, SwitchTable } from './framework/switches.ts';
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

interface Listing {
  /** A folder's name or a maildrop's path. */
  name: string;
  messages: Iterable<ScannedMessage>;
  sequences?: Sequences;
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches,
  async run(session, args) {
    const { host } = session;
    const { width: givenWidth, file, json, header, clear } = args.switches;
    const width = givenWidth === undefined ? terminalWidth(session) : countOf('width', givenWidth, 0) || UNLIMITED;
    const format = await compileForm(session, chosenForm(session, args.given) ?? inlineForm(DEFAULT_SCAN_FORMAT));
    const listing =
      file === undefined ? await folderListing(session, args) : await maildropListing(session, args, file);
    if (json) {
      const { printJsonListing } = await import('./scanning/json-listing.ts');
      return printJsonListing(session, listing.messages, listing.name, listing.sequences);
    }
    const now = formatDate(host.now(), host.zoneMinutes(host.now()));
    if (header) session.print(`FOLDER ${listing.name}\t${now}`);
    await printLines(session, listing, { format, width, now });
    if (clear) host.write(await clearScreenText(session));
  },
});

async function folderListing(session: Session, args: Arguments<typeof switches>): Promise<Listing> {
  const selection = await selectMessages(session, args, 'all');
  // Before the listing, so that interrupting it keeps the new context.
  await recordSelection(session, selection);
  const { folder } = selection;
  const numbers = args.switches.reverse ? selection.numbers.toReversed() : selection.numbers;
  return { name: folder.name, messages: folderMessages(session, { folder, numbers }), sequences: folder.sequences };
}

async function maildropListing(session: Session, args: Arguments<typeof switches>, file: string): Promise<Listing> {
  if (args.words.length > 0) throw new MailhouseError('invalid', '"msgs" not allowed with -file');
  if (args.folders.length > 0) throw new MailhouseError('invalid', '"+folder" not allowed with -file');
  const path = file === '-' ? file : session.host.resolvePath(file);
  return { name: file === '-' ? 'stdin' : path, messages: await maildropMessages(session, path) };
}

async function printLines(
  session: Session,
  listing: Listing,
  { format, width, now }: { format: Format; width: number; now: string },
): Promise<void> {
  const lineOf = scanLines(format, width);
  const snippetOf = await snippetReader(session, format);
  for (const { number, source, size, modified, isCurrent, isUnseen } of listing.messages) {
    if (source.size === 0) {
      session.warn(`message ${number}: empty`);
      continue;
    }
    const line = lineOf(source, {
      number,
      size,
      cur: Number(isCurrent),
      unseen: Number(isUnseen),
      fallbackDate: () => modified,
      onUnreadable: (reason) => session.warn(`message ${number}: ${reason}`),
      component(name) {
        if (name === 'snippet') return snippetOf(source);
        return name === 'folder' ? listing.name : name === 'dtimenow' ? now : undefined;
      },
    });
    session.host.frontEnd?.listing(listing.name, number);
    session.host.write(line);
  }
}
