import { createHash } from 'node:crypto';
import { fieldValues, unfold } from '@mailhouse/core/message/header';
import { IDENTIFYING_FIELDS } from '@mailhouse/core/message/key';
import { chunksOf } from '../durable-file.ts';
import { withLineFeeds } from '../maildrop/line-changes.ts';
import type { FoundMessage } from './read-source.ts';

const LF = 0x0a;

/**
 * The same for a message before and after its import, whatever its line ends, annotations and status fields.
 * Unlike a message's key it covers the whole body, because a match means that a message is left out.
 */
export function fingerprint({ source, header, restore }: Omit<FoundMessage, 'flags'>): string {
  const fields = IDENTIFYING_FIELDS.map((name) => unfold(fieldValues(header, name).at(-1) ?? ''));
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
