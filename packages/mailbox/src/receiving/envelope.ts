import { limits } from '@mailhouse/core/limits';
import { fieldValue, type Header } from '@mailhouse/core/message/header';
import type { Envelope } from '../values.ts';

/** What the server that made the final delivery wrote down of the envelope. */
export function recordedEnvelope(header: Header): Envelope {
  return {
    sender: fieldValue(header, 'return-path', limits.fieldBytes)?.replace(/^<(.*)>$/, '$1'),
    address: fieldValue(header, 'delivered-to', limits.fieldBytes),
  };
}
