import type { Socket } from 'node:net';
import type { Tree } from '@mailhouse/store/tree';
import type { BatchJob, BatchThreads } from './batches.ts';

export interface ProgramOptions {
  /** Its standard input. Without this it shares ours. */
  input?: Uint8Array | string;
  /** Collect its standard output instead of sharing ours. */
  capture?: boolean;
  directory?: string;
  /** Added to the environment. Undefined removes a variable. */
  environment?: Record<string, string | undefined>;
  /** The terminal's interrupt and quit keys are for the program alone, as when it is an editor. */
  ownsInterrupts?: boolean;
}

/** Standard input for a command that converses. While it is open, an interrupt at the terminal does not end us. */
export interface Keyboard {
  /** A line with its line end, '' at the end of input, or undefined for an interrupt. */
  readLine(): Promise<string | undefined>;
  /** The same, after a prompt and with line editing. `complete` gives the words that a word could become. */
  editLine(prompt: string, complete: (word: string) => string[]): Promise<string | undefined>;
  close(): void;
}

export interface UnattendedOptions {
  input: Uint8Array;
  directory: string;
  /** All of it, but for a PATH. */
  environment: Record<string, string>;
  /** After this long the program is killed, with all that it started. */
  seconds: number;
}

export interface LocalUser {
  name: string;
  uid: number;
  gid: number;
  home: string;
  shell: string;
}

export interface ProgramResult {
  status: number;
  /** Empty unless captured. */
  output: Uint8Array;
}

export interface Refile {
  from: string;
  to: readonly string[];
  isLink: boolean;
  /** Each one's number in the source and in each destination. */
  messages: readonly { number: number; to: readonly number[] }[];
  /** The source's sequences as they were, unless the messages took them along. */
  leftSequences?: ReadonlyMap<string, ReadonlySet<number>> | undefined;
}

/** A user interface that shows messages and drafts as more than text. */
export interface FrontEnd {
  /** Told what a command line names, before it is acted on and under the same lock. It may throw, to stop that. */
  selected(folder: string, numbers: readonly number[]): void;
  /** Told of a refile that is done. */
  refiled(refile: Refile): void;
  /** What is written next is about this message. */
  listing(folder: string, number: number): void;
  /** Takes a new draft, which then gets no file and no editor. */
  drafted(content: Iterable<Uint8Array>): void;
}

/**
 * All that a command knows of the world outside the mail tree. A confined host throws a MailhouseError of the
 * kind 'refused' from whatever it does not allow. Text is lossless text (see core's text/lossless.ts).
 */
export interface Host {
  frontEnd?: FrontEnd;
  /** Where the profile is or would be, and the directory that a relative Path starts from. */
  profileLocation(): { profilePath: string; home: string };
  openTree(): Tree;
  /** The directory that the running command was found in. */
  commandDirectory(): string;
  /** The words that start one of our own commands, whether or not it has a link on PATH. */
  commandLine(name: string): string[];

  /** Standard output. It may be buffered until a prompt, a program, an error or the end. */
  write(data: string | Uint8Array): void;
  writeError(text: string): void;
  /** One line of standard input without its line end; undefined at the end of input. */
  readLine(): string | undefined;
  /** The rest of standard input. */
  readInput(): Uint8Array;
  openKeyboard(): Promise<Keyboard>;
  isTerminal(stream: 'input' | 'output' | 'error'): boolean;
  /** Undefined if no standard stream is a terminal. */
  terminalSize(): { columns: number; rows: number } | undefined;

  environment(name: string): string | undefined;
  /** The absolute form of a path that the user typed. Every file outside the tree is named through this. */
  resolvePath(path: string): string;
  /** Runs a program, found on PATH, to its end. See `runProc` for the profile's `…proc` entries. */
  run(argv: readonly string[], options?: ProgramOptions): Promise<ProgramResult>;
  /** Starts a program whose standard input and output are the other end of the socket. */
  converse(argv: readonly string[]): Promise<Socket>;
  /** Starts a program that outlives us, away from the terminal. Waits for its first word on standard error. */
  detach(argv: readonly string[], environment: ProgramOptions['environment']): Promise<void>;
  /** Runs a program as slocal does: no terminal, no output, umask 077. Gives its exit status, or what killed it. */
  runUnattended(argv: readonly string[], options: UnattendedOptions): Promise<number | string>;
  startThreads?(job: BatchJob): BatchThreads;

  /** Seconds since 1970. */
  now(): number;
  /** Minutes east of UTC in the local zone at that time. */
  zoneMinutes(seconds: number): number;
  account(): { user: string; host: string; fullName: string };
  /** Without a name, the user who runs us. */
  findUser(name?: string): Promise<LocalUser | undefined>;
  /** Gives up our rights for those of the user, for good. Only root can become someone else. */
  becomeUser(user: LocalUser): Promise<void>;
}
