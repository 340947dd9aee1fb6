import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeLossless, encodeLossless } from '../../packages/core/src/text/lossless.ts';
import { mailhouseDirectory, nmhDirectory, scratchDirectory } from './installation.fixture.ts';

export type Implementation = 'nmh' | 'ours';
/** Words, or a line for `sh -c`, in which quotes, pipes and `&&` work. */
export type CommandLine = string | readonly string[];

export interface Setup {
  /** Lines for the profile, after "Path: Mail". */
  profile?: string;
  /** By path from the home directory. A path that ends in a slash is a directory; text that starts "#!" is executable. */
  files?: Record<string, string | Uint8Array>;
  env?: Record<string, string>;
  /** Modes to set, by path from the home directory. With these, commands run as a user whom modes bind. */
  modes?: Record<string, number>;
}

export interface RunOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
}

/** Output is lossless text, with the home directory written as `~`. */
export interface Result {
  stdout: string;
  stderr: string;
  status: number | null;
}

const NOBODY = 65534;
/** The time of every file that a test sets up: 2020-02-03 04:05:06 UTC. */
export const FILE_TIME = 1580702706;

/** A home directory with a profile and a mail tree, in which either implementation can be run. */
export class Home {
  readonly path = scratchDirectory();
  private readonly user: { uid?: number; gid?: number };

  constructor(private readonly setup: Setup = {}) {
    const files = { 'Mail/': '', '.mh_profile': `Path: Mail\n${setup.profile ?? ''}`, ...setup.files };
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    this.user = setup.modes && process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    if (this.user.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, this.path]);
    for (const [name, mode] of Object.entries(setup.modes ?? {})) chmodSync(join(this.path, name), mode);
  }

  write(name: string, content: string | Uint8Array): void {
    const path = join(this.path, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (name.endsWith('/')) return;
    const mode = typeof content === 'string' && content.startsWith('#!') ? 0o755 : 0o644;
    writeFileSync(path, typeof content === 'string' ? encodeLossless(content) : content, { mode });
    utimesSync(path, FILE_TIME, FILE_TIME);
  }

  read(name: string): string {
    return this.text(readFileSync(join(this.path, name)));
  }

  /** The arguments for `spawn`, for a test that needs the process itself. */
  invocation(implementation: Implementation, line: CommandLine, env: Record<string, string> = {}) {
    const programs =
      implementation === 'nmh' ? [nmhDirectory('bindir'), nmhDirectory('libexecdir')] : [mailhouseDirectory()];
    const PATH = [...programs, dirname(process.execPath), '/usr/bin', '/bin'].join(':');
    const [program = '', ...args] = typeof line === 'string' ? ['sh', '-c', line] : line;
    const environment = { PATH, HOME: this.path, TZ: 'UTC', LC_ALL: 'C.UTF-8', ...this.setup.env, ...env };
    return [program, args, { cwd: this.path, env: environment, ...this.user }] as const;
  }

  run(implementation: Implementation, line: CommandLine, { input = '', env }: RunOptions = {}): Result {
    const [program, args, options] = this.invocation(implementation, line, env);
    const result = spawnSync(program, args, { ...options, input, timeout: 100_000, maxBuffer: 2 ** 30 });
    if (result.error && !result.output) throw result.error;
    return { stdout: this.text(result.stdout), stderr: this.text(result.stderr), status: result.status };
  }

  /** Everything in the home directory, by path: its mode, its number of links and its content. */
  snapshot(directory = ''): Record<string, string> {
    const entries: Record<string, string> = {};
    for (const name of readdirSync(join(this.path, directory)).sort()) {
      const relative = join(directory, name);
      const path = join(this.path, relative);
      const stats = lstatSync(path);
      const mode = (stats.mode & 0o7777).toString(8);
      if (stats.isDirectory()) Object.assign(entries, { [`${relative}/`]: mode }, this.snapshot(relative));
      else if (stats.isSymbolicLink()) entries[relative] = `-> ${readlinkSync(path).replace(this.path, '~')}`;
      else entries[relative] = `${mode} x${stats.nlink} ${stats.mode & 0o400 ? this.read(relative) : ''}`;
    }
    return entries;
  }

  private text(bytes: Uint8Array): string {
    return decodeLossless(bytes).replaceAll(this.path, '~');
  }
}

/** The files of a folder, for `Setup.files`: a list is numbered from 1, and a record may name other files too. */
export function folderFiles(
  folder: string,
  messages: readonly (string | Uint8Array)[] | Record<string, string | Uint8Array>,
): Record<string, string | Uint8Array> {
  const named = Array.isArray(messages) ? messages.map((text, at) => [at + 1, text]) : Object.entries(messages);
  return Object.fromEntries([
    [`Mail/${folder}/`, ''],
    ...named.map(([name, text]) => [`Mail/${folder}/${name}`, text]),
  ]);
}
