import { Recipients } from '@mailhouse/core/draft/recipients';
import { MailhouseError } from '@mailhouse/core/errors';
import { compileFormat, type Format } from '@mailhouse/core/format/format';
import { listInstructions, tracer } from '@mailhouse/core/format/listing';
import type { FormatInput } from '@mailhouse/core/format/machine';
import { bodyComponent, joinFields } from '@mailhouse/core/format/message-components';
import { UNLIMITED } from '@mailhouse/core/format/output';
import { endLine } from '@mailhouse/core/format/scan-line';
import { FormatSource } from '@mailhouse/core/format/source';
import { DEFAULT_SCAN_FORMAT } from '@mailhouse/core/forms/scan-forms';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { fieldValues, readHeader } from '@mailhouse/core/message/header';
import { openMessageFile } from '@mailhouse/store/message-file';
import { chosenForm, formatSwitches, inlineForm, snippetReader } from './formatting/chosen-format.ts';
import { withFormatEnvironment } from './formatting/environment.ts';
import { countOf, terminalWidth } from './formatting/terminal.ts';
import { ADDRESS_FORMAT, addressComponents, DATE_FORMAT, type TextComponents } from './formatting/text-formats.ts';
import { defineCommand } from './framework/command.ts';
import { recordSelection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';
import type { Arguments, SwitchTable } from './framework/switches.ts';
import { folderMessages, openOrWarn } from './scanning/scanned-messages.ts';

const switches = {
  ...formatSwitches,
  address: { help: 'Run the format on each address in the arguments.' },
  raw: { help: 'Run the format on each argument, as %{text}.' },
  date: { help: 'As -raw, with a default format for dates.' },
  message: { help: 'Run the format on messages (the default).' },
  file: { negatable: true, help: 'The arguments are files, not messages.' },
  '-component-name': { argument: 'component-text', anyText: true, help: 'Give a component this text.' },
  dupaddrs: { negatable: true, help: 'Let %(formataddr) repeat an address (the default).' },
  ccme: { negatable: true, help: 'With -nodupaddrs, keep your own address.' },
  outsize: { argument: 'size-in-characters', help: 'Cut the output here: a number, max or width.' },
  width: { argument: 'column-width', help: 'The value of %(width).' },
  msgnum: { argument: 'number', help: 'The value of %(msg).' },
  msgcur: { argument: 'flag', help: 'The value of %(cur).' },
  msgsize: { argument: 'size', help: 'The value of %(size).' },
  unseen: { argument: 'flag', help: 'The value of %(unseen).' },
  dump: { negatable: true, help: "List the format's instructions." },
  trace: { negatable: true, help: 'List each instruction as it runs, with its effects.' },
} as const satisfies SwitchTable;

type Args = Arguments<typeof switches>;
type Mode = 'address' | 'raw' | 'date' | 'message';

const DEFAULT_FORMATS = { address: ADDRESS_FORMAT, date: DATE_FORMAT, message: DEFAULT_SCAN_FORMAT, raw: undefined };

export default defineCommand({
  usage: '[switches]',
  switches,
  async run(session, args) {
    const { dump, trace, dupaddrs = true, ccme = false } = args.switches;
    const mode = args.lastOf('address', 'raw', 'date', 'message') ?? 'message';
    const hasOperands = (mode === 'message' ? args.words : args.operands).length > 0;
    if (!hasOperands && !dump) throw new MailhouseError('invalid', 'usage: [switches] [+folder] msgs | strings...');
    const { text, file } = chosenForm(session, args.given) ?? defaultForm(mode);
    const { format, recipients } = await withFormatEnvironment(session, (environment) => ({
      format: compileFormat(text, file, environment),
      recipients: dupaddrs ? undefined : new Recipients(environment.identity, ccme),
    }));
    if (dump) {
      session.print(`Instruction dump of format string: \n${new FormatSource(text, { file, line: 1 }).text}`);
      for (const line of listInstructions(format)) session.print(line);
    }
    if (!hasOperands) return;

    const overrides = givenInput(session, args, mode);
    const components = new Map(
      args.given
        .filter(({ name }) => name.startsWith('-'))
        .map(({ name, value }) => [name.slice(1).toLowerCase(), String(value)]),
    );
    for await (const input of mode === 'message' ? messageInputs(session, args, format) : textInputs(args, mode)) {
      const output = format.run(
        {
          ...input,
          ...overrides,
          component: (name) =>
            mode === 'message'
              ? (components.get(name) ?? input.component(name))
              : (input.component(name) ?? components.get(name)),
          chooseAddresses: recipients && ((list, keepDuplicates) => recipients.choose(list, keepDuplicates)),
        },
        trace ? tracer(format, (line) => session.print(line)) : undefined,
      );
      for (const bad of recipients?.bad.splice(0) ?? []) session.warn(`bad address "${bad.text}" -- ${bad.reason}`);
      session.host.write(endLine(output));
    }
  },
});

function defaultForm(mode: Mode) {
  const text = DEFAULT_FORMATS[mode];
  if (text) return inlineForm(text);
  throw new MailhouseError('invalid', 'You must specify a format with -form or -format when using -raw');
}

/** The numbers that the switches fix. */
function givenInput(session: Session, { switches: given }: Args, mode: Mode): Partial<FormatInput> {
  const { outsize = mode === 'message' ? 'width' : 'max' } = given;
  const room =
    outsize === 'width' ? terminalWidth(session) : (outsize !== 'max' && countOf('outsize', outsize, 0)) || UNLIMITED;
  const input: Partial<FormatInput> = { room, width: room };
  const keys = { width: 'width', msgnum: 'number', msgcur: 'cur', msgsize: 'size', unseen: 'unseen' } as const;
  for (const [name, key] of Object.entries(keys)) {
    const word = given[name as keyof typeof keys];
    if (word !== undefined) input[key] = countOf(name, word, 0);
  }
  return input;
}

function textInputs({ operands }: Args, mode: Mode): FormatInput[] {
  const texts: TextComponents[] =
    mode === 'address' ? operands.flatMap(addressComponents) : operands.map((text) => ({ text }));
  return texts.map((components) => ({ component: (name) => new Map(Object.entries(components)).get(name) }));
}

async function* messageInputs(session: Session, args: Args, format: Format): AsyncGenerator<FormatInput> {
  const snippetOf = await snippetReader(session, format);
  const componentsOf = (source: ByteSource) => {
    const header = readHeader(source);
    return (name: string) => {
      if (name === 'body') return bodyComponent(source, header);
      if (name === 'snippet') return snippetOf(source);
      const isAddresses = format.instructions.some(
        ({ component }) => component?.name === name && component.type === 'address',
      );
      return joinFields(fieldValues(header, name), isAddresses);
    };
  };
  if (args.switches.file) {
    for (const word of args.words) {
      const file = openOrWarn(session, () => openMessageFile(session.host.resolvePath(word), `file ${word}`));
      if (!file) continue;
      try {
        yield { component: componentsOf(file), size: file.size };
      } finally {
        file.close();
      }
    }
    return;
  }
  const selection = await selectMessages(session, args, 'cur');
  await recordSelection(session, selection);
  for (const { number, source, size, isCurrent, isUnseen } of folderMessages(session, selection)) {
    yield { component: componentsOf(source), number, size, cur: Number(isCurrent), unseen: Number(isUnseen) };
  }
}
