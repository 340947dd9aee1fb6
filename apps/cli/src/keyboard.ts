import { closeSync, openSync } from 'node:fs';
import type { ConnectOpts, SocketConstructorOpts } from 'node:net';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { ReadStream } from 'node:tty';
import type { Keyboard } from '@mailhouse/commands/framework/host';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { flushOutput, readWholeLine, writeOutput } from './standard-streams.ts';

const LF = 0x0a;

export const pipedKeyboard: Keyboard = {
  readLine: async () => readWholeLine(),
  async editLine(prompt) {
    writeOutput(prompt);
    const line = readWholeLine();
    // GNU readline, and so nmh, echoes what it reads from a pipe.
    if (line) writeOutput(line.replace(/\n?$/, '\n'));
    return line;
  },
  close() {},
};

const history: string[] = [];

export function terminalKeyboard(canEdit: boolean): Keyboard {
  let interrupted = new AbortController();
  const interrupt = () => interrupted.abort();
  process.on('SIGINT', interrupt);

  /** Gives undefined, once, for an interrupt that cut `read` short or came since the last whole line. */
  async function unlessInterrupted(read: (signal: AbortSignal) => Promise<string>) {
    flushOutput();
    const line = interrupted.signal.aborted ? '' : await read(interrupted.signal);
    if (!interrupted.signal.aborted || line.endsWith('\n')) return line;
    interrupted = new AbortController();
    return undefined;
  }

  return {
    readLine: () => unlessInterrupted(readTypedLine),
    editLine(prompt, complete) {
      if (canEdit) return unlessInterrupted((signal) => editTypedLine(prompt, complete, signal, interrupt));
      writeOutput(prompt);
      return unlessInterrupted(readTypedLine);
    },
    close: () => void process.off('SIGINT', interrupt),
  };
}

/**
 * Hands each byte typed to `take`, until that gives false, the input ends or `signal` is aborted. A blocking read
 * could not be interrupted, and process.stdin would swallow what is typed ahead for the next program.
 */
function listen(signal: AbortSignal, take: (byte: number) => boolean): { terminal: ReadStream; ended: Promise<void> } {
  // After su, the terminal may be open to us under its general name only.
  const fd = attempt(
    'unable to open the terminal',
    () => tolerate(['EACCES', 'ENOENT'], () => openSync('/dev/stdin', 'r')) ?? openSync('/dev/tty', 'r'),
  );
  const buffer = Buffer.alloc(1);
  const callback = () => {
    const wantsMore = take(buffer.readUInt8(0));
    if (!wantsMore) stop();
    return wantsMore;
  };
  const options: SocketConstructorOpts & ConnectOpts = { onread: { buffer, callback } };
  const terminal = new ReadStream(fd, options);
  const stop = () => {
    if (terminal.isRaw) terminal.setRawMode(false);
    terminal.destroy();
  };
  signal.addEventListener('abort', stop);
  // A terminal that hangs up reports an error, which is the end of input too.
  terminal.on('end', stop).on('error', stop).resume();
  const ended = new Promise<void>((resolve) => {
    terminal.on('close', () => {
      signal.removeEventListener('abort', stop);
      // Where it can, libuv reads and closes a copy of the descriptor.
      tolerate(['EBADF'], () => closeSync(fd));
      resolve();
    });
  });
  return { terminal, ended };
}

async function readTypedLine(signal: AbortSignal): Promise<string> {
  const bytes: number[] = [];
  await listen(signal, (byte) => {
    bytes.push(byte);
    return byte !== LF;
  }).ended;
  return decodeLossless(Uint8Array.from(bytes));
}

async function editTypedLine(
  prompt: string,
  complete: (word: string) => string[],
  signal: AbortSignal,
  interrupt: () => void,
): Promise<string> {
  let line: string | undefined;
  const keys = new PassThrough();
  const { terminal, ended } = listen(signal, (byte) => {
    keys.emit('data', Buffer.of(byte));
    return line === undefined;
  });
  const editor = createInterface({
    input: Object.assign(keys, { setRawMode: (isRaw: boolean) => !terminal.destroyed && terminal.setRawMode(isRaw) }),
    output: process.stdout,
    terminal: true,
    history,
    completer(typed: string) {
      const word = typed.slice(typed.search(/(?:[^\s\\]|\\.)*$/));
      return [complete(word), word];
    },
  });
  editor.on('line', (text) => {
    line = `${text}\n`;
  });
  editor.on('close', () => {
    line ??= '';
  });
  editor.on('SIGINT', interrupt).on('SIGCONT', () => editor.prompt(true));
  // The line is redrawn as it is edited, so only the last line of the prompt may belong to it.
  const lineStart = prompt.lastIndexOf('\n') + 1;
  process.stdout.write(prompt.slice(0, lineStart));
  editor.setPrompt(prompt.slice(lineStart));
  editor.prompt();
  await ended;
  editor.close();
  return line ?? '';
}
