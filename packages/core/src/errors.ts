export type ErrorKind =
  /** The input is wrong, and will be wrong again. */
  | 'invalid'
  /** The named folder, message, part or form does not exist. */
  | 'missing'
  /** Well formed, but not allowed here. */
  | 'refused'
  /** Past one of the named limits. */
  | 'limit'
  /** A mailbox has no room for it within its quota, and may have later. */
  | 'full'
  /** The system said no: a permission, a full disk, a lock that is never released. */
  | 'system';

/** A failure that a user can act on. Its message is shown as it is; any other error is a bug. */
export class MailhouseError extends Error {
  override name = 'MailhouseError';

  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Lines and columns count from 1. */
export interface SourcePosition {
  file: string;
  line: number;
  column?: number;
}

/** A mistake in a profile, form or format. The message reads `file:line:column: reason`. */
export class SourceError extends MailhouseError {
  override name = 'SourceError';

  constructor(
    readonly position: SourcePosition,
    readonly reason: string,
  ) {
    const { file, line, column } = position;
    super('invalid', `${file}:${line}${column === undefined ? '' : `:${column}`}: ${reason}`);
  }
}
