import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Socket } from 'node:net';

// Programs that go on running beside the command, or after it.

export async function converse(argv: readonly string[]): Promise<Socket> {
  // Only a descriptor past the standard three is open both ways.
  const child = spawn('/bin/sh', ['-c', 'exec "$@" <&3 >&3 3>&-', 'sh', ...argv], {
    stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
  });
  const socket = child.stdio[3];
  if (!(socket instanceof Socket)) throw new Error('a pipe to a program is not a socket');
  // What the program says must wait for its reader, even if it ends at once.
  socket.pause();
  await once(child, 'spawn');
  return socket;
}

export async function detach([program = '', ...args]: readonly string[], environment = {}): Promise<void> {
  const env = { ...process.env, ...environment };
  const child = spawn(program, args, { detached: true, env, stdio: ['ignore', 'ignore', 'pipe'] });
  await Promise.race([once(child.stderr, 'data'), once(child, 'close')]);
  child.stderr.destroy();
  child.unref();
}
