import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { lineStartsWith, readLatin1 } from '../maildrop/lines.ts';
import { spanSource } from '../maildrop/read.ts';
import { type MessageSpan, splitMaildrop } from '../maildrop/split.ts';

export interface MboxSpan extends MessageSpan {
  /** False if a true Content-Length says where it ends, and a bare `From ` line shows that none was quoted (mboxcl2). */
  isQuoted: boolean;
}

const CTIME = / [A-Z][a-z]{2} +\d\d? +\d\d?:\d\d/;
const FIELD = /^[!-9;-~]+:/;

/** Unlike a spool, a file from another program may have `From ` lines in its bodies that no one quoted. */
export function* mboxMessages(file: ByteSource, name?: string): Generator<MboxSpan> {
  let open: MessageSpan | undefined;
  let countedEnd: number | undefined;
  const finished = (span: MessageSpan) => ({
    ...span,
    isQuoted: countedEnd === undefined || Boolean(lineStartsWith(spanSource(file, span), 'From ').next().done),
  });
  for (const span of splitMaildrop(file, name)) {
    if (open && (countedEnd === undefined ? !isEnvelope(file, span) : span.start <= countedEnd)) {
      open.end = span.end;
      continue;
    }
    if (open) yield finished(open);
    open = span;
    countedEnd = contentEnd(file, span);
  }
  if (open) yield finished(open);
}

function isEnvelope(file: ByteSource, { start, envelope = '' }: MessageSpan): boolean {
  if (CTIME.test(envelope)) return true;
  return /^From(?: +\S+)?$|\d:\d\d/.test(envelope) && FIELD.test(readLatin1(file, start, start + 100));
}

/** A sender can write any Content-Length, so it counts only if the next message, or the end, is just there. */
function contentEnd(file: ByteSource, { start, end }: MessageSpan): number | undefined {
  const header = readHeader(file, start, Math.min(end + 2, file.size));
  const length = fieldValue(header, 'Content-Length') ?? '';
  const at = header.bodyStart + Number(length);
  if (!/^\d+$/.test(length) || at > file.size) return undefined;
  return /^\n(?:\r?\n)?$|^\n\r?\nFrom |^[^\n]\r?\n$/.test(readLatin1(file, at - 1, at + 7)) ? at : undefined;
}
