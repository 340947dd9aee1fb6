import { MailhouseError } from '@mailhouse/core/errors';

/** An error without its message, which may quote mail, a folder's name, a query or a password. */
export interface Fault {
  type: string;
  /** Such as ENOSPC, SQLITE_FULL or P2002, or else the kind of a MailhouseError. */
  code?: string;
  syscall?: string;
  stack?: string[];
  cause?: Fault;
}

const MOST_CAUSES = 4;

/** Carries a fault from another thread, as cloning an error would drop its code. */
export class ThreadFault extends Error {
  constructor(readonly fault: Fault) {
    super(`${fault.type} in another thread`);
  }
}

function nameIn(error: Error, field: string): string | undefined {
  const value: unknown = Reflect.get(error, field);
  return typeof value === 'string' && /^\w{1,40}$/.test(value) ? value : undefined;
}

/** A message may have lines that look like frames, so only what follows it counts. */
function framesOf({ stack = '', message }: Error): string[] {
  const at = stack.indexOf(message);
  const rest = at < 0 ? '' : stack.slice(at + message.length);
  return [...rest.matchAll(/^ {4}at (.+)$/gm)].map(([, frame = '']) => frame);
}

export function faultOf(error: unknown, depth = 0): Fault {
  if (error instanceof ThreadFault) return error.fault;
  if (!(error instanceof Error)) return { type: typeof error };
  return {
    type: nameIn(error, 'name') ?? 'Error',
    code: error instanceof MailhouseError ? error.kind : nameIn(error, 'code'),
    syscall: nameIn(error, 'syscall'),
    stack: framesOf(error),
    cause: error.cause !== undefined && depth < MOST_CAUSES ? faultOf(error.cause, depth + 1) : undefined,
  };
}
