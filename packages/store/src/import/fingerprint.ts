import { createHash } from 'node:crypto';
import { unfold } from '@mailhouse/core/message/header';
import { chunksOf } from '../durable-file.ts';
import { withLineFeeds } from '../maildrop/line-changes.ts';
import type { FoundMessage } from './read-source.ts';

const LF = 0x0a;
/** What MH's annotations and other mail readers add to a message that they hold. */
const READER_FIELD =
  /^(?:replied|forwarded|resent|status|lines|content-length|x-(?:status|keywords|uid|imapbase|gmail-labels|mozilla-.*))$/i;

/**
 * The same for a message before and after its import, whatever its line ends, annotations and status fields.
 * Unlike a message's key it covers all the rest, because a match means that a message is left out.
 */
export function fingerprint({ source, header, restore }: Omit<FoundMessage, 'flags'>): string {
  const fields = header.fields.flatMap(({ name, value }) => (READER_FIELD.test(name) ? [] : [name, unfold(value)]));
  const hash = createHash('sha256').update(JSON.stringify(fields));
  let last = LF;
  for (const chunk of withLineFeeds(restore(chunksOf(source, header.bodyStart)))) {
    hash.update(chunk);
    last = chunk.at(-1) ?? last;
  }
  // An mbox adds a missing last newline.
  if (last !== LF) hash.update('\n');
  return hash.digest().toString('latin1', 0, 16);
}
