import { formatCtime } from '@mailhouse/core/date/format-date';
import { dateSeconds } from '@mailhouse/core/date/parse-date';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { chunksOf } from '../durable-file.ts';
import { folderMessageFiles } from '../folder-messages.ts';
import { quoteFromLines } from '../maildrop/line-changes.ts';
import { readLatin1 } from '../maildrop/lines.ts';
import type { MessageFile } from '../message-file.ts';
import type { Tree } from '../tree.ts';

/** A folder as an mboxrd file. Importing it gives the same bytes, but for a last newline where one was missing. */
export function* folderMbox(tree: Tree, folder: string, onMessage?: () => void): Generator<Uint8Array> {
  for (const message of folderMessageFiles(tree, folder)) {
    if (message.size === 0) continue;
    yield Buffer.from(envelopeLine(message));
    yield* quoteFromLines(chunksOf(message));
    yield Buffer.from(readLatin1(message, message.size - 1, message.size) === '\n' ? '\n' : '\n\n');
    onMessage?.();
  }
}

/** Other programs sort by this date, so it is the message's own, in UTC (RFC 4155). */
function envelopeLine(message: MessageFile): string {
  const header = readHeader(message);
  const field = fieldValue(header, 'Return-Path') ?? fieldValue(header, 'From') ?? '';
  const [sender = 'MAILER-DAEMON'] = /[\w.+=-]{1,64}@[\w.-]{1,255}/.exec(field.slice(0, 1000)) ?? [];
  const seconds = dateSeconds(fieldValue(header, 'Date') ?? '') ?? Math.floor(message.stats.mtimeMs / 1000);
  return `From ${sender} ${formatCtime(seconds, 0)}\n`;
}
