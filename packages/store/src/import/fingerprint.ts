import { createHash } from 'node:crypto';
import { chunksOf } from '../durable-file.ts';
import { withLineFeeds } from '../maildrop/line-changes.ts';
import type { FoundMessage } from './read-source.ts';

const LF = 0x0a;
/** What annotations and other mail readers add to a message that they hold. A report may have its own `Status`. */
const READER_FIELD = new RegExp(
  [
    '(?:replied|forwarded|resent|x-(?:keywords|uid|imapbase|gmail-labels|mozilla-[\\w-]*))[ \\t]*:[^\\n]*\\n(?:[ \\t][^\\n]*\\n)*',
    '(?:status:[ROU ]*|x-status:[ADFTR$ ]*|(?:lines|content-length):[\\d ]*)\\n',
    '>*From \\S[^\\n]*\\n',
  ]
    .map((line) => `(?<=^|\\n)${line}`)
    .join('|'),
  'gi',
);

/**
 * The same for a message before and after its import, whatever its line ends, annotations and status fields.
 * Unlike a message's key it covers every other byte, because a match means that a message is left out.
 */
export function fingerprint({ source, header, restore }: Omit<FoundMessage, 'flags'>): string {
  const text = Buffer.from(source.read(0, header.bodyStart)).toString('latin1').replaceAll('\r\n', '\n');
  // An mbox may add the empty line, and the last newline, to a message that is all header.
  const fields = `${text}\n`.replace(READER_FIELD, '').trimEnd();
  const hash = createHash('sha256').update(`${fields}\n\n`, 'latin1');
  let last = LF;
  for (const chunk of withLineFeeds(restore(chunksOf(source, header.bodyStart)))) {
    hash.update(chunk);
    last = chunk.at(-1) ?? last;
  }
  // An mbox adds a missing last newline.
  if (last !== LF) hash.update('\n');
  return hash.digest().toString('latin1', 0, 16);
}
