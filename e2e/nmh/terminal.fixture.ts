import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Home, Implementation } from './home.fixture.ts';

export const INTERRUPT = '\x03';
export const END_OF_INPUT = '\x04';

/** What to wait for on the screen, and what to type or do then. */
export type Exchange = readonly [seen: string, reaction: string | (() => void)];

const PATIENCE_MS = 60_000;
/** nmh may miss an interrupt that comes the instant after its prompt, sooner than a person could type it. */
const INTERRUPT_PAUSE_MS = 300;

/** Runs a shell line on a pseudo-terminal, typing as a person would. The screen comes back with plain newlines. */
export async function atTerminal(home: Home, implementation: Implementation, line: string, talk: readonly Exchange[]) {
  // Without a trap the shell itself would die of an interrupt. Unlike an ignored signal, one is not inherited.
  const command = `trap : INT; stty rows 24 cols 200; ${line}; echo "[$?]"`;
  const [program, args, options] = home.invocation(implementation, ['script', '-qec', command, '/dev/null']);
  const terminal = spawn(program, args, { ...options, timeout: PATIENCE_MS, killSignal: 'SIGKILL' });
  const left = [...talk];
  let screen = '';
  let read = 0;
  terminal.stdout.setEncoding('utf8').on('data', (data: string) => {
    screen += data.replaceAll('\r', '');
    for (let [next] = left; next && screen.includes(next[0], read); [next] = left) {
      read = screen.indexOf(next[0], read) + next[0].length;
      if (next[1] === INTERRUPT) setTimeout(() => terminal.stdin.write(INTERRUPT), INTERRUPT_PAUSE_MS);
      else if (typeof next[1] === 'string') terminal.stdin.write(next[1]);
      else next[1]();
      left.shift();
    }
  });
  const [, signal] = await once(terminal, 'close');
  if (signal || left.length > 0) throw new Error(`${implementation} stopped short of ${left[0]?.[0]}:\n${screen}`);
  return screen.replaceAll(home.path, '~');
}
