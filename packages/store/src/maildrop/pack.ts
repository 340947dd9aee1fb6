import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { chunksOf } from '../durable-file.ts';
import { lineStartsWith, readLatin1 } from './lines.ts';
import { type MaildropFormat, MMDF_MARK } from './split.ts';

const FIRST_LINE_BYTES = 1024;

const latin1 = (text: string) => Buffer.from(text, 'latin1');

/** The `From ` line that MH makes from the first line of a message, and how much of the message it stands for. */
function envelopeOf(message: ByteSource, ctime: string): { line: string; replaces: number } {
  const head = readLatin1(message, 0, FIRST_LINE_BYTES);
  // A field that goes on in the next line can't be taken out by itself.
  const [line = '', name, value = ''] = /^(From |Return-Path:|X-Envelope-From:)(.*)\r?\n(?![ \t])/.exec(head) ?? [];
  if (name === 'From ') return { line, replaces: line.length };
  if (name === 'X-Envelope-From:' && value.trim()) return { line: `From ${value.trim()}\n`, replaces: line.length };
  const [sender] = value.match(/[^ \t]+/) ?? [];
  return sender
    ? { line: `From ${sender}  ${ctime}\n`, replaces: line.length }
    : { line: `From nobody@nowhere\t${ctime}\n`, replaces: 0 };
}

/** The message from `start` on, with each line that starts with `mark` made to start with `replacement`. */
function* quoted(message: ByteSource, start: number, mark: string, replacement: string): Generator<Uint8Array> {
  let from = start;
  for (const at of lineStartsWith(message, mark, start)) {
    yield* chunksOf(message, from, at);
    yield latin1(replacement);
    from = at + mark.length;
  }
  yield* chunksOf(message, from);
  const isOpen = message.size > start && readLatin1(message, message.size - 1, message.size) !== '\n';
  if (isOpen) yield latin1('\n');
}

/** A message as it stands in a maildrop. `ctime` is the time for its `From ` line, as ctime(3) writes it. */
export function* packedMessage(message: ByteSource, format: MaildropFormat, ctime: string): Generator<Uint8Array> {
  if (format === 'mmdf') {
    yield latin1(`${MMDF_MARK}\n`);
    yield* quoted(message, 0, MMDF_MARK, `\x02${MMDF_MARK.slice(1)}`);
    yield latin1(`${MMDF_MARK}\n`);
    return;
  }
  const { line, replaces } = envelopeOf(message, ctime);
  yield latin1(line);
  yield* quoted(message, replaces, 'From ', '>From ');
  yield latin1('\n');
}
