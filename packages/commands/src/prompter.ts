import { accessSync, constants, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { editFile } from '@mailhouse/store/annotate';
import { attempt } from '@mailhouse/store/system-error';
import { withFile } from './drafting/originals.ts';
import { defineCommand } from './framework/command.ts';
import type { Host, Keyboard } from './framework/host.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';
import { withEditingCharacters } from './prompting/editing-characters.ts';

const switches = {
  erase: { argument: 'chr', help: 'The character that erases a character, or \\nnn in octal.' },
  kill: { argument: 'chr', help: 'The character that erases a line, or \\nnn in octal.' },
  prepend: { negatable: true, help: 'Put what is typed before the text that the draft has (the default).' },
  rapid: { negatable: true, help: 'Do not show the text that the draft has.' },
  body: { negatable: true, hidden: true, help: 'Ask for a body (the default).' },
  doteof: { negatable: true, help: 'End the body at a line that holds only a full stop.' },
} as const;

type Switches = Arguments<typeof switches>['switches'];

const SEPARATOR = '--------\n';
const EMPTY_FIELD = /^([!-9;-~]+)[ \t]*:[ \t]*\r?\n?$/;

export default defineCommand({
  usage: '[switches] file',
  switches,
  async run(session, args) {
    const { host } = session;
    const [name] = args.operands;
    if (name === undefined) throw new MailhouseError('invalid', `usage: ${session.name} [switches] file`);
    const path = host.resolvePath(name);
    const { lines, body } = readSkeleton(session, path);

    const keyboard = await host.openKeyboard();
    try {
      return await withEditingCharacters(session, args.switches, async () => {
        const header = await promptHeader(host, keyboard, lines);
        if (header === undefined) return 1;
        const rest =
          args.switches.body === false ? '' : SEPARATOR + (await promptBody(host, keyboard, body, args.switches));
        editFile(path, ({ size }) => [{ start: 0, end: size, text: header + rest }], {});
        return 0;
      });
    } finally {
      keyboard.close();
    }
  },
});

function readSkeleton(session: Session, path: string): { lines: string[]; body: string } {
  return withFile(path, (file) => {
    // Better to learn this before typing a letter than after.
    attempt(`unable to rewrite ${path}`, () => accessSync(dirname(realpathSync(path)), constants.W_OK));
    const { end, bodyStart, warning } = readHeader(file);
    if (warning) session.warn(`skeleton is poorly formatted: ${warning}`);
    const header = decodeLossless(file.read(0, end)).replace(/^\ufeff/, '');
    return {
      lines: header.split(/(?<=\n)(?![ \t])/).filter(Boolean),
      body: decodeLossless(file.read(bodyStart, file.size)),
    };
  });
}

/** Shows the fields that have a value and asks for the others. Undefined after an interrupt. */
async function promptHeader(host: Host, keyboard: Keyboard, lines: readonly string[]) {
  let header = '';
  for (const line of lines) {
    const name = EMPTY_FIELD.exec(line)?.[1];
    if (name === undefined) {
      const field = line.replace(/\n?$/, '\n');
      host.write(disarmControls(field));
      header += field;
      continue;
    }
    host.write(`${name}: `);
    const answer = await readValue(keyboard);
    if (answer === undefined) return undefined;
    if (answer !== '') header += `${name}:${answer}`;
  }
  return header;
}

/** A backslash continues the value on the next line. Each line starts with white space, so none is a new field. */
async function readValue(keyboard: Keyboard): Promise<string | undefined> {
  for (let value = ''; ; ) {
    const line = await keyboard.readLine();
    if (line === undefined) return undefined;
    if (line === '' || line === '\n') return value;
    value += `${/^[ \t]/.test(line) ? '' : ' '}${line.replace(/\\?\n$/, '')}\n`;
    if (!line.endsWith('\\\n')) return value;
  }
}

async function promptBody(host: Host, keyboard: Keyboard, old: string, { prepend = true, rapid, doteof }: Switches) {
  const shown = rapid ? '' : disarmControls(old);
  if (old === '') host.write(SEPARATOR);
  else if (prepend) host.write('\n--------Enter initial text\n\n');
  else host.write(`${SEPARATOR}${shown}\n--------Enter additional text\n\n`);

  let typed = '';
  // An interrupt ends the body just as the end of input does.
  for (let line = await keyboard.readLine(); line && !(doteof && line === '.\n'); line = await keyboard.readLine()) {
    typed += line.replace(/\\\n$/, '\n');
    if (!line.endsWith('\n')) break;
  }
  host.write(`${prepend ? shown : ''}${SEPARATOR}`);
  return prepend ? typed + old : old + typed;
}
