import { MailhouseError } from '@mailhouse/core/errors';

/** The errno name, such as ENOENT, of a failed system call, also from inside a `systemError`. */
export function errorCode(error: unknown): string | undefined {
  if (error instanceof MailhouseError) return errorCode(error.cause);
  return error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;
}

/** Turns a failed system call into "`failure`: No such file or directory". Any other error comes back as it is. */
export function systemError(failure: string, error: unknown): unknown {
  const code = errorCode(error);
  if (!code || !(error instanceof Error) || error instanceof MailhouseError) return error;
  const reason = code === 'EISDIR' ? 'is a directory' : (/^\w+: ([^,]+)/.exec(error.message)?.[1] ?? code);
  const message = `${failure}: ${reason.charAt(0).toUpperCase()}${reason.slice(1)}`;
  return new MailhouseError(code === 'ENOENT' ? 'missing' : 'system', message, { cause: error });
}

/** Runs `action`, and reports a failed system call in it as `systemError` does. */
export function attempt<T>(failure: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw systemError(failure, error);
  }
}

/** Runs `action`, and gives undefined if it fails with one of `codes`. */
export function tolerate<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}
