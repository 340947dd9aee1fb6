import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { Relay } from '../server/relay.fixture.ts';
import type { Home, Implementation, Setup } from './home.fixture.ts';
import { transportFile } from './posting.fixture.ts';

/** A real SMTP server for one test, with the commands that it was sent. */
export async function startRelay(options = {}) {
  const commands: string[] = [];
  const ignore = () => {};
  const debug = (_, side, line) => side === 'C:' && commands.push(line);
  const logger = { trace: ignore, debug, info: ignore, warn: ignore, error: ignore, fatal: ignore };
  const relay = await new Relay({ logger, ...options }).start();
  onTestFinished(() => relay.stop());
  return Object.assign(relay, { commands });
}

/** A home whose `send` goes to that server. */
export function relaySetup({ port }: Relay, { profile = '', files, env }: Setup = {}): Setup {
  return {
    profile: `send: -port ${port}\n${profile}`,
    files,
    env: { MHMTSCONF: transportFile('mts: smtp\nservers: 127.0.0.1\n'), ...env },
  };
}

/** As `Home.run`, but leaves this process free to be the server. */
export async function runBeside(home: Home, line: string, implementation: Implementation = 'ours') {
  const [program, args, options] = home.invocation(implementation, line);
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { stdout, stderr, status };
}
