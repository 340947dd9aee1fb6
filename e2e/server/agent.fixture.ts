import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { MAILHOUSE, type MailTree, PASSWORD, type Site } from './site.fixture.ts';

/** A real `mailhouse agent` for a tree. */
export class Agent {
  program = MAILHOUSE;
  /** A command to start it through, such as one that changes the user. */
  launcher: string[] = [];
  /** The Unix user that it serves. */
  serves = String(process.getuid());
  output = '';
  #process: ReturnType<typeof spawn> | undefined;

  constructor(
    readonly tree: MailTree,
    readonly socket = join(tree.home, 'agent'),
  ) {}

  async start() {
    const [program, ...words] = [
      ...this.launcher,
      this.program,
      'agent',
      '--socket',
      this.socket,
      '--for',
      this.serves,
    ];
    const agent = spawn(program, words, { env: { PATH: process.env.PATH, HOME: this.tree.home } });
    this.#process = agent;
    this.output = '';
    agent.stderr.on('data', (chunk) => (this.output += chunk));
    await new Promise((resolve, reject) => {
      agent.stdout.once('data', resolve);
      agent.on('close', () => reject(new Error(`the agent stopped: ${this.output}`)));
    });
    return this;
  }

  signal(signal: NodeJS.Signals) {
    this.#process?.kill(signal);
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL') {
    const agent = this.#process;
    if (!agent || agent.exitCode !== null || agent.signalCode) return agent?.exitCode;
    agent.kill(signal);
    return (await once(agent, 'exit'))[0];
  }
}

/** `mailhouse user add --agent`, while this process goes on serving. */
export function mountAgent(site: Site, address: string, socket: string) {
  const withPassword = ['sh', '-c', `echo '${PASSWORD}' | "$@"`, 'sh', ...site.launcher];
  return site.run(['user', 'add', address, '--agent', socket, '--password-stdin'], {}, withPassword);
}
