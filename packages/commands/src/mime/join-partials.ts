import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { repeatable } from '@mailhouse/core/posting/content';
import { joinPieces, orderPieces, type Piece, pieceOf } from '@mailhouse/core/posting/partial';
import { openMessageFile } from '@mailhouse/store/message-file';
import type { MimeMessage } from './messages.ts';

export interface StoredPiece extends Piece {
  message: MimeMessage;
}

/** The pieces by the message that they belong to. */
export function groupPieces(pieces: readonly StoredPiece[]): StoredPiece[][] {
  const groups = new Map<string, StoredPiece[]>();
  for (const piece of pieces) groups.set(piece.id, [...(groups.get(piece.id) ?? []), piece]);
  return [...groups.values()];
}

/** The whole message, and its pieces in order. Throws if one is missing. */
export function joinedMessage(pieces: readonly StoredPiece[]) {
  const ordered = orderPieces(pieces);
  return { messages: ordered.map(({ message }) => message), content: repeatable(() => joinPieces(reopened(ordered))) };
}

/** One at a time, as there may be more pieces than descriptors. */
function* reopened(pieces: readonly StoredPiece[]): Generator<ByteSource> {
  for (const { id, number, message } of pieces) {
    // What came through a pipe is in memory.
    if (!('close' in message.source)) {
      yield message.source;
      continue;
    }
    const file = openMessageFile(message.path ?? '', `message ${message.name}`);
    try {
      const found = pieceOf(readHeader(file));
      if (found?.id !== id || found.number !== number) {
        throw new MailhouseError('missing', `message ${message.name} was renumbered meanwhile`);
      }
      yield file;
    } finally {
      file.close();
    }
  }
}
