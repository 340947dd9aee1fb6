import type { Tree } from '@mailhouse/store/tree';

export interface ProgramOptions {
  /** Its standard input. Without this it shares ours. */
  input?: Uint8Array | string;
  /** Collect its standard output instead of sharing ours. */
  capture?: boolean;
  directory?: string;
  /** Added to the environment. */
  environment?: Record<string, string>;
}

export interface ProgramResult {
  status: number;
  /** Empty unless captured. */
  output: Uint8Array;
}

/**
 * All that a command knows of the world outside the mail tree. A confined host throws a MailhouseError of the
 * kind 'refused' from whatever it does not allow. Text is lossless text (see core's text/lossless.ts).
 */
export interface Host {
  /** Where the profile is or would be, and the directory that a relative Path starts from. */
  profileLocation(): { profilePath: string; home: string };
  openTree(): Tree;
  /** The directory that the running command was found in. */
  commandDirectory(): string;

  /** Standard output. It may be buffered until a prompt, a program, an error or the end. */
  write(data: string | Uint8Array): void;
  writeError(text: string): void;
  /** One line of standard input without its line end; undefined at the end of input. */
  readLine(): string | undefined;
  /** The rest of standard input. */
  readInput(): Uint8Array;
  isTerminal(stream: 'input' | 'output' | 'error'): boolean;
  /** Undefined if no standard stream is a terminal. */
  terminalSize(): { columns: number; rows: number } | undefined;

  environment(name: string): string | undefined;
  /** The absolute form of a path that the user typed. Every file outside the tree is named through this. */
  resolvePath(path: string): string;
  /** Runs a program, found on PATH, to its end. See `runProc` for the profile's `…proc` entries. */
  run(argv: readonly string[], options?: ProgramOptions): Promise<ProgramResult>;

  /** Seconds since 1970. */
  now(): number;
  /** Minutes east of UTC in the local zone at that time. */
  zoneMinutes(seconds: number): number;
  account(): { user: string; host: string; fullName: string };
}
