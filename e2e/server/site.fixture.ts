import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { dump, newDatabase, sharedCluster } from '../postgres.fixture.ts';
import { requireProgram } from '../programs.ts';

export const MAILHOUSE = join(import.meta.dirname, '../../bin/mailhouse');
export const PASSWORD = 'correct horse battery';

/** A home directory with an MH tree. Paths are relative to its mail directory. */
export class MailTree {
  readonly profile: string;

  constructor(
    readonly home: string,
    files: Record<string, string | Buffer>,
    profile = 'Unseen-Sequence: unseen\nDraft-Folder: drafts\n',
  ) {
    this.profile = join(home, '.mh_profile');
    mkdirSync(this.path('inbox'), { recursive: true });
    writeFileSync(this.profile, `Path: Mail\n${profile}`);
    // Without it, a command would use the mail server and the spool of the machine.
    writeFileSync(join(home, 'mts.conf'), `mts: sendmail/pipe\nsendmail: /bin/false\nmmdfldir: ${home}\n`);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  get #env() {
    return { HOME: this.home, MHMTSCONF: join(this.home, 'mts.conf'), LC_ALL: 'C.UTF-8' };
  }

  path(name: string) {
    return join(this.home, 'Mail', name);
  }

  write(name: string, content: string | Buffer) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  /** The text of each message of a folder, by number. */
  messages(folder: string): Record<string, string> {
    const isThere = readdirSync(this.path(''), { recursive: true }).includes(folder);
    const numbers = isThere ? readdirSync(this.path(folder)).filter((name) => /^\d+$/.test(name)) : [];
    return Object.fromEntries(numbers.map((number) => [number, this.read(`${folder}/${number}`)]));
  }

  subjects(folder: string) {
    return Object.values(this.messages(folder)).map((text) => /^Subject: (.*)/m.exec(text)?.[1]);
  }

  /** Runs a shell line with nmh's commands on this tree. */
  nmh(line: string, input = '') {
    const bin = dirname(requireProgram('nmh') ?? '');
    const env = { ...this.#env, PATH: `${bin}:/usr/bin:/bin` };
    return execFileSync('sh', ['-ec', `PATH=$PATH:$(mhparam libexecdir); ${line}`], { env, input, encoding: 'utf8' });
  }

  /** Runs one of our commands in the home directory, while this process goes on serving. */
  async ours(line: string, input = '') {
    const env = { ...this.#env, PATH: process.env.PATH };
    const running = promisify(execFile)('sh', ['-c', `'${MAILHOUSE}' ${line}`], { env, cwd: this.home });
    running.child.stdin?.on('error', () => {}).end(input);
    return (await running).stdout;
  }
}

/** A data directory, and the real server on a free port of the loopback. */
export class Site {
  readonly data: string;
  readonly env: Record<string, string | undefined>;
  program = MAILHOUSE;
  origin = '';
  /** All that the server has printed. */
  output = '';
  /** A command to start ours through, such as one that gives it other disks. */
  launcher: string[] = [];
  #server: ReturnType<typeof spawn> | undefined;

  constructor(
    env: Record<string, string | undefined> = {},
    readonly directory = realpathSync(mkdtempSync(join(tmpdir(), 'mailhouse-site-'))),
  ) {
    this.data = join(directory, 'data');
    this.env = { PATH: process.env.PATH, HOME: directory, MAILHOUSE_DATA: this.data, MAILHOUSE_PORT: '0', ...env };
    if (sharedCluster) this.env.MAILHOUSE_DATABASE_URL ??= newDatabase();
    if (this.env.MAILHOUSE_DATABASE_URL) this.env.MAILHOUSE_LEASE_SECONDS ??= '3';
  }

  /** A further server of the same installation. */
  peer(env = {}) {
    return new Site({ ...this.env, MAILHOUSE_PORT: '0', ...env }, this.directory);
  }

  /** All that the database holds, as text. */
  stored() {
    if (this.env.MAILHOUSE_DATABASE_URL) return dump(this.env.MAILHOUSE_DATABASE_URL);
    const files = readdirSync(this.data).filter((name) => name.startsWith('mailhouse.db'));
    return files.map((name) => readFileSync(join(this.data, name), 'latin1')).join();
  }

  get processId() {
    return this.#server?.pid;
  }

  tree(name: string, files: Record<string, string | Buffer> = {}, profile?: string) {
    return new MailTree(join(this.directory, name), files, profile);
  }

  addUser(address: string, tree?: MailTree) {
    const args = ['user', 'add', address, '--password-stdin', ...(tree ? ['--profile', tree.profile] : [])];
    const [program, ...words] = [...this.launcher, this.program, ...args];
    return execFileSync(program, words, { env: this.env, input: `${PASSWORD}\n`, encoding: 'utf8', stdio: 'pipe' });
  }

  /** Runs `mailhouse` with the site's settings, while this process goes on serving. */
  run(args: string[], env: Record<string, string> = {}, wrapper: string[] = []) {
    const [program, ...rest] = [...wrapper, this.program, ...args];
    return new Promise<{ status: unknown; output: string }>((resolve) => {
      execFile(program, rest, { env: { ...this.env, ...env } }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  }

  /** A second start takes the port of the first. */
  async start() {
    const [program, ...words] = [...this.launcher, this.program, 'serve'];
    const server = spawn(program, words, { env: this.env });
    this.#server = server;
    this.output = '';
    await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => {
        this.output += chunk;
      });
      server.stdout.on('data', (chunk) => {
        this.output += chunk;
        resolve(undefined);
      });
      server.on('close', () => reject(new Error(`the server stopped: ${this.output}`)));
    });
    this.origin = /http:\/\/[\d.:]+/.exec(this.output)?.[0] ?? `http://127.0.0.1:${this.env.MAILHOUSE_PORT}`;
    this.env.MAILHOUSE_PORT = new URL(this.origin).port;
    return this;
  }

  signal(signal: NodeJS.Signals) {
    this.#server?.kill(signal);
  }

  /** Gives the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    const server = this.#server;
    this.#server = undefined;
    if (!server || server.exitCode !== null || server.signalCode) return server?.exitCode;
    server.kill(signal);
    const [status] = await once(server, 'exit');
    return status;
  }

  async dispose() {
    await this.stop('SIGKILL');
    rmSync(this.directory, { recursive: true, force: true });
  }
}

/** A plain message whose body and Message-ID follow from its subject. */
export function letter(subject: string, fields: Record<string, string> = {}, body = `All about ${subject}.\n`) {
  const header = {
    From: 'Sender <sender@example.net>',
    To: 'owner@example.org',
    Date: 'Mon, 03 Feb 2020 04:05:06 +0000',
    'Message-ID': `<${subject.replace(/\W/g, '-')}@example.net>`,
    Subject: subject,
    ...fields,
  };
  const lines = Object.entries(header).map(([name, value]) => `${name}: ${value}\n`);
  return `${lines.join('')}\n${body}`;
}

/** A wrapper for `Site.run` under which permissions hold for root too. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [];
