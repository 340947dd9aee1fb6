import type { ErrorKind } from '@mailhouse/core/errors';
import type { Mailbox } from './mailbox.ts';
import type { Mount } from './owner.ts';

export type Method = keyof Mailbox;

export interface Request {
  id: number;
  mount: Mount;
  method: Method;
  args: unknown[];
}

export type Report =
  | { type: 'result'; id: number; value: unknown }
  /** Without a kind it is a bug, and the message is its stack. */
  | { type: 'error'; id: number; kind?: ErrorKind; message: string }
  /** No cursor means that the mailbox has to be opened again to tell. */
  | { type: 'changed'; accountId: string; cursor?: string };
