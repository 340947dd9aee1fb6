import { dateSeconds } from '@mailhouse/core/date/parse-date';
import { MailhouseError } from '@mailhouse/core/errors';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { type SortKey, sortByDate, sortByText, sortIntoGroups, sortText } from '@mailhouse/core/sorting/sort-order';
import { changeFolder } from '@mailhouse/store/folder-access';
import { renumberMessages } from '@mailhouse/store/journal/renumber';
import { nextNumber } from '@mailhouse/store/link-message';
import { type MessageFile, openMessage } from '@mailhouse/store/message-file';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { runRenumberHook } from './filing/hooks.ts';
import { defineCommand } from './framework/command.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder, type Selection, selectIn } from './framework/selection.ts';
import type { Session } from './framework/session.ts';

interface Fields {
  dateField: string;
  textField: string | undefined;
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    datefield: { argument: 'field', help: 'Take the date from this field, not from Date.' },
    textfield: { argument: 'field', negatable: true, help: 'Bring together messages that have the same text here.' },
    limit: { argument: 'days', negatable: true, help: 'With -textfield: only if this close in date. 0 sorts by text.' },
    verbose: { negatable: true, help: 'Report each message that moves.' },
    all: { negatable: true, help: 'Sort the whole folder if no messages are named. This is the default.' },
    check: { negatable: true, help: 'Sort nothing if a message has a bad date or header.' },
  },
  async run(session, args) {
    const { verbose, all = true, check, limit } = args.switches;
    const dateField = args.only('datefield', 'only one date field at a time') ?? 'date';
    const textField = args.only('textfield', 'only one text field at a time');
    if (limit && !/^\d+$/.test(limit)) throw new MailhouseError('invalid', `impossible limit ${limit}`);
    if (!all && args.words.length === 0)
      throw new MailhouseError('invalid', 'must specify messages to sort with -noall');
    const order = chooseOrder({ dateField, textField }, limit ? Number(limit) : Number.POSITIVE_INFINITY);
    const name = existingFolder(session, chosenFolder(session, args));

    const { steps, spare, path } = await changeFolder(session.tree, name, async (folder) => {
      const numbers = selectIn(session, folder, args.words, 'all');
      setPreviousSequence(session.tree, folder, numbers);
      const { keys, hasFaults } = readKeys(session, { folder, numbers }, { dateField, textField });
      if (check && hasFaults) throw new MailhouseError('invalid', 'errors found, no messages sorted');
      const places = new Map(order.sort(keys).map(({ number }, at) => [number, keys[at]?.number ?? number]));
      await renumberMessages(session.tree, folder, places);
      const spare = nextNumber(folder);
      return { steps: [...stepsOf(places, spare)], spare, path: folder.path };
    });
    await session.setCurrentFolder(name);
    if (verbose)
      for (const line of [`sorting by ${order.description}`, ...describeSteps(steps, spare)]) session.print(line);
    await runRenumberHook(
      session,
      path,
      steps.map(({ from, to }) => [from, to]),
    );
  },
});

function chooseOrder({ dateField, textField }: Fields, limitDays: number) {
  if (textField === undefined) return { description: `datefield ${dateField}`, sort: sortByDate };
  if (limitDays === 0) return { description: textField, sort: sortByText };
  return {
    description: `${textField}-major ${dateField}-minor`,
    sort: (keys: readonly SortKey[]) => sortIntoGroups(keys, limitDays),
  };
}

/** A message that cannot be read has no key, and stays where it is. */
function readKeys(session: Session, { folder, numbers }: Selection, { dateField, textField }: Fields) {
  const keys: SortKey[] = [];
  let hasFaults = false;
  const complain = (message: string) => {
    hasFaults = true;
    session.warn(message);
  };
  for (const number of numbers) {
    let file: MessageFile | undefined;
    try {
      file = openMessage(session.tree, folder.name, number);
      const header = readHeader(file);
      const seconds = dateSeconds(fieldValue(header, dateField) ?? '');
      if (header.warning) complain(`format error in message ${number} (${header.warning}), continuing...`);
      if (seconds === undefined) {
        complain(`can't parse ${dateField} field in message ${number}, will use file modification time`);
      }
      const text = textField === undefined ? '' : sortText(textField, fieldValue(header, textField) ?? '');
      keys.push({ number, seconds: seconds ?? Math.floor(file.stats.mtimeMs / 1000), text });
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      complain(`${error.message}, continuing...`);
    } finally {
      file?.close();
    }
  }
  return { keys, hasFaults };
}

interface Step {
  from: number;
  to: number;
  /** Where the message that waits at the spare number ends up. */
  start: number;
}

/** The renames as nmh makes them: cycle by cycle, from the lowest number that gets another message. */
function* stepsOf(moves: ReadonlyMap<number, number>, spare: number): Iterable<Step> {
  const arriving = new Map([...moves].filter(([from, to]) => from !== to).map(([from, to]) => [to, from]));
  for (const [start, first] of arriving) {
    yield { from: first, to: spare, start };
    arriving.delete(start);
    for (let to = first, from = arriving.get(to); from !== undefined; to = from, from = arriving.get(to)) {
      yield { from, to, start };
      arriving.delete(to);
    }
    yield { from: spare, to: start, start };
  }
}

function describeSteps(steps: readonly Step[], spare: number): string[] {
  return steps
    .filter(({ from }) => from !== spare)
    .map(({ from, to, start }) =>
      to === spare ? `renaming message chain from ${from} to ${start}` : `message ${from} becomes message ${to}`,
    );
}
