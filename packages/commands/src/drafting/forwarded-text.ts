import { basename } from 'node:path';
import { type Digest, digestBoundaries, forwardBoundaries, stuffDashes } from '@mailhouse/core/draft/encapsulation';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { openMessageFile } from '@mailhouse/store/message-file';
import type { Selection } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import { filterMessage, foreignMhlproc, runMhlproc } from './filter.ts';
import { fileChunks } from './originals.ts';

interface Forwarding {
  filter: string | undefined;
  digest: Digest | undefined;
  stuffsDashes: boolean;
}

/** The messages between their boundaries. Without a filter they are read only as the draft is written. */
export async function forwardedText(
  session: Session,
  { paths, selection }: { paths: readonly string[]; selection: Selection },
  forwarding: Forwarding,
): Promise<Iterable<Uint8Array>> {
  const { filter } = forwarding;
  if (filter === undefined) return encapsulated(paths.map(fileChunks), forwarding);
  const proc = foreignMhlproc(session);
  if (proc) {
    const args = (form: string) => [
      '-forwall',
      '-form',
      form,
      ...mhlprocSwitches(forwarding),
      ...paths.map((path) => basename(path)),
    ];
    return [await runMhlproc(session, { proc, filter }, args, { directory: selection.folder.path })];
  }
  const messages: Uint8Array[][] = [];
  for (const path of paths) {
    const source = openMessageFile(path);
    try {
      messages.push([await filterMessage(session, filter, { name: basename(path), source })]);
    } finally {
      source.close();
    }
  }
  return encapsulated(messages, forwarding);
}

function mhlprocSwitches({ digest, stuffsDashes }: Forwarding): string[] {
  return [
    ...(digest ? ['-digest', digest.list, '-issue', `${digest.issue}`, '-volume', `${digest.volume}`] : []),
    ...(stuffsDashes ? [] : ['-nodashstuffing']),
  ];
}

function* encapsulated(messages: readonly Iterable<Uint8Array>[], { filter, digest, stuffsDashes }: Forwarding) {
  const { before, after } = digest
    ? digestBoundaries(digest, filter !== undefined)
    : forwardBoundaries(messages.length);
  for (const [index, chunks] of messages.entries()) {
    yield encodeLossless(before(index));
    yield* stuffsDashes ? stuffDashes(chunks) : chunks;
  }
  yield encodeLossless(after);
}
