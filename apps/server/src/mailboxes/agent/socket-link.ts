import type { Socket } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import { FrameReader, frameOf, MOST_FRAME_BYTES } from '@mailhouse/mailbox/wire/frames';
import { Link, type LinkEnd } from '@mailhouse/mailbox/wire/link';

/** Raise it when a call changes so that the other end would misread it. A call that is only added needs no new one. */
export const AGENT_PROTOCOL = 1;

/** The kernel's limit. Node would cut a longer path short, and use another file. */
const MOST_PATH_BYTES = 107;

export function checkSocketPath(path: string): void {
  if (Buffer.byteLength(path) <= MOST_PATH_BYTES) return;
  throw new MailhouseError('invalid', `${path} is too long for a socket, whose path may have ${MOST_PATH_BYTES} bytes`);
}

/** A link that lasts as long as the socket, and ends it at the first thing that is not of the protocol. */
export function linkOver(socket: Socket, end: Omit<LinkEnd, 'send'>, lost: () => Error): Link {
  const link = new Link({
    ...end,
    send(packet) {
      socket.write(frameOf(packet));
      // The other end keeps asking, and reads nothing.
      if (socket.writableLength > 2 * MOST_FRAME_BYTES) socket.destroy();
    },
  });
  const reader = new FrameReader();
  socket
    .on('data', (chunk) => {
      try {
        for (const packet of reader.read(chunk)) link.receive(packet);
      } catch {
        socket.destroy();
      }
    })
    // An error is followed by `close`.
    .on('error', () => {})
    .on('close', () => link.close(lost()));
  return link;
}
