import type { ErrorKind } from '@mailhouse/core/errors';
import type { FileNews } from '../index/file-news.ts';
import type { Mailbox } from '../opening/open-mailbox.ts';
import type { Mount } from '../opening/owner.ts';
import type { Fault } from './fault.ts';

export const PARTS = [
  'sync',
  'messages',
  'conversations',
  'sortedFolders',
  'finder',
  'drafts',
  'posting',
  'receiving',
  'rules',
  'importing',
  'places',
] as const satisfies (keyof Mailbox)[];
export type Part = (typeof PARTS)[number];

export interface Request {
  id: number;
  mount: Mount;
  call: { part: Part; method: string; args: unknown[] } | 'close';
}

export type Report =
  | { type: 'result'; id: number; value: unknown }
  /** Without a kind it is a bug. */
  | { type: 'error'; id: number; kind?: ErrorKind; message: string; fault: Fault }
  /** No cursor means that the mailbox has to be opened again to tell. */
  | { type: 'changed'; accountId: string; cursor?: string; news?: FileNews };
