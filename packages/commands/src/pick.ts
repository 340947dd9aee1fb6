import { MailhouseError } from '@mailhouse/core/errors';
import { describeExpression } from '@mailhouse/core/pick/describe';
import { parseExpression, type Term } from '@mailhouse/core/pick/expression';
import { checkSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { changeFolder } from '@mailhouse/store/folder-access';
import { addMessagesToSequence } from '@mailhouse/store/sequence-change';
import { defineCommand } from './framework/command.ts';
import { recordSelection, type Selection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';
import { pickMessages } from './scanning/picked-messages.ts';

const pattern = (help: string) => ({ argument: 'pattern', anyText: true, help }) as const;

const CRITERIA = {
  and: { help: 'Both criteria must hold.' },
  or: { help: 'Either criterion must hold.' },
  not: { help: 'The next criterion must not hold.' },
  lbrace: { help: 'Open a group of criteria.' },
  rbrace: { help: 'Close a group of criteria.' },
  cc: pattern('Match the Cc: field.'),
  date: pattern('Match the text of the Date: field.'),
  from: pattern('Match the From: field.'),
  search: pattern('Match any line of the header or the body.'),
  subject: pattern('Match the Subject: field.'),
  to: pattern('Match the To: field.'),
  '-othercomponent': pattern('Match the field whose name follows the two dashes.'),
  after: { argument: 'date', anyText: true, help: 'Take messages dated after this.' },
  before: { argument: 'date', anyText: true, help: 'Take messages dated before this.' },
  datefield: { argument: 'field', shortest: 5, help: 'The field that the next -after and -before read.' },
} as const;

const SWITCHES = {
  reverse: { help: 'Go from the highest number down.' },
  ...CRITERIA,
  sequence: { argument: 'name', negatable: true, help: 'Put the messages in this sequence. May be repeated.' },
  public: { negatable: true, help: 'Keep the sequences in the folder, or else in the context.' },
  zero: { negatable: true, help: 'Empty the sequences first (the default).' },
  list: { negatable: true, help: 'Print the numbers (the default without -sequence).' },
  debug: { help: 'Print how the criteria were read.' },
  json: { negatable: true, help: 'Print the numbers as a JSON array.' },
} as const;

type PickArguments = Arguments<typeof SWITCHES>;

function termsOf({ given }: PickArguments): Term[] {
  return given
    .filter(({ name }) => name in CRITERIA || name.startsWith('-'))
    .map(({ name, value }) => (typeof value === 'string' ? { name, argument: value } : { name }));
}

function fillSequences(session: Session, { folder }: Selection, hits: number[], args: PickArguments): Promise<void> {
  const { zero = true, public: isPublic } = args.switches;
  return changeFolder(session.tree, folder.name, (locked) => {
    for (const name of args.all('sequence')) addMessagesToSequence(locked, name, hits, { zero, isPublic });
  });
}

async function pick(session: Session, args: PickArguments, selection: Selection, isListing: boolean): Promise<void> {
  const { reverse, debug, json } = args.switches;
  const { folder, numbers } = selection;
  if (args.switches.public && !folder.allowsPublic) {
    throw new MailhouseError('refused', `folder ${folder.name} is read-only, so -public not allowed`);
  }
  const setup = { folder: folder.name, terms: termsOf(args), now: session.host.now() };
  const expression = parseExpression(setup.terms, setup.now);
  if (debug && expression) session.host.writeError(describeExpression(expression));

  const hits: number[] = [];
  for (const number of pickMessages(session, setup, reverse ? numbers.toReversed() : numbers, expression)) {
    hits.push(number);
    if (isListing) session.print(String(number));
  }
  if (json) session.print(JSON.stringify(hits));
  if (hits.length === 0) throw new MailhouseError('missing', 'no messages match specification');

  await recordSelection(session, selection);
  if (args.all('sequence').length > 0)
    await fillSequences(session, selection, reverse ? hits.toReversed() : hits, args);
  if (!isListing && !json) session.print(`${hits.length} hit${hits.length === 1 ? '' : 's'}`);
}

/** No message is numbered 0, so the outer command of scan `pick …` fails too, where it would have taken its default. */
function spoilList({ host }: Session): void {
  if (!host.isTerminal('output')) host.write('0\n');
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: SWITCHES,
  onBadArguments(session, argv) {
    if (!argv.some((word) => /^-(?:nol|j)/.test(word))) spoilList(session);
  },
  async run(session, args) {
    const { list, json } = args.switches;
    let isListing = list !== false && !json;
    try {
      for (const name of args.all('sequence')) checkSequenceName(name);
      const selection = await selectMessages(session, args, 'all');
      isListing &&= list ?? args.all('sequence').length === 0;
      await pick(session, args, selection, isListing);
    } catch (error) {
      if (isListing) spoilList(session);
      throw error;
    }
  },
});
