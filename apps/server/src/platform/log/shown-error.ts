import { type ErrorKind, MailhouseError } from '@mailhouse/core/errors';
import { ZodError } from 'zod';
import { logFault } from './log.ts';

export const INTERNAL_FAULT = 'The server ran into a fault. Its log has the details.';

/** In SQLite's words or PostgreSQL's. Prisma wraps them in several ways, but always keeps the text. */
const DISK_FAULT = /database or disk is full|disk I\/O error|No space left on device/;

/** An error as a user may see it. A bug is logged, has no kind, and tells nothing. */
export function shownError(error: unknown): { kind?: ErrorKind; message: string } {
  if (error instanceof MailhouseError) return error;
  if (error instanceof ZodError) {
    const issues = error.issues.map(({ path, message }) =>
      path.length > 0 ? `${path.join('.')}: ${message}` : message,
    );
    return { kind: 'invalid', message: issues.join('; ') };
  }
  logFault(error);
  const [diskFault] = (error instanceof Error && DISK_FAULT.exec(error.message)) || [];
  if (diskFault) return { kind: 'system', message: `The server can't write to its database: ${diskFault}.` };
  return { message: INTERNAL_FAULT };
}

export const reasonFor = (error: unknown) => shownError(error).message;
