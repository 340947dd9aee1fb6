import { basename } from 'node:path';
import { type Digest, digestBoundaries, forwardBoundaries, stuffDashes } from '@mailhouse/core/draft/encapsulation';
import { withoutAnnotations } from '@mailhouse/core/draft/without-annotations';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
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
  // The app passes nothing private on. In a terminal the draft is nmh's, with the whole header for the user to edit.
  const passedOn = (file: ByteSource) => (session.host.frontEnd ? withoutAnnotations(file) : file);
  if (filter === undefined) {
    const messages = paths.map((path) => fileChunks(path, passedOn));
    return encapsulated(messages, forwarding);
  }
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
      messages.push([await filterMessage(session, filter, { name: basename(path), source: passedOn(source) })]);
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
