import type { Session } from './session.ts';
import type { Arguments, SwitchTable } from './switches.ts';

/** A file's default export. Add it to registry.ts to make it a command. */
export interface Command<T extends SwitchTable = SwitchTable> {
  /** What follows the name in `-help`, such as '[+folder] [msgs] [switches]'. */
  usage: string;
  switches: T;
  /** It runs where there is no profile; `session.tree` then throws. */
  worksWithoutProfile?: true;
  /** A mail server runs it, and must be told by exit status 75 to try again after a fault that may pass. */
  isDelivery?: true;
  /** Called when the switches cannot be parsed, before the error is printed. `argv` starts with the profile's. */
  onBadArguments?(session: Session, argv: readonly string[]): void;
  /** Gives the exit status, or nothing for success. A MailhouseError is printed, and the status is 1. */
  run(session: Session, args: Arguments<T>): Promise<number | undefined> | Promise<void>;
}

export function defineCommand<const T extends SwitchTable>(command: Command<T>): Command<T> {
  return command;
}
