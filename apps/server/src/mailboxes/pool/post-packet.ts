import type { MessagePort } from 'node:worker_threads';
import type { Packet } from '@mailhouse/mailbox/wire/packets';

/** The bytes are copied out first: posting a view would clone all of the buffer behind it. */
export function postPacket(port: Pick<MessagePort, 'postMessage'>, { text, bytes }: Packet): void {
  const copy = bytes && new Uint8Array(bytes);
  port.postMessage({ text, bytes: copy }, copy ? [copy.buffer] : []);
}
