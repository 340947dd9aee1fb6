import { statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { currentMessage } from '@mailhouse/core/sequences/sequence-file';
import type { Folder } from '@mailhouse/store/folder';
import type { DroppedMessage } from '@mailhouse/store/maildrop/read';
import { skimmer } from '@mailhouse/store/skim';
import type { Session } from '../framework/session.ts';

/** A message on its way to a listing. Its source can be read only until the next one is asked for. */
export interface ScannedMessage {
  number: number;
  source: ByteSource;
  /** What `%(size)` gives. */
  size: number;
  /** Seconds since 1970. */
  modified(): number;
  isCurrent: boolean;
  isUnseen: boolean;
}

/** A message that can't be opened gets a warning, so that the rest can go on. */
export function openOrWarn<T>(session: Session, open: () => T): T | undefined {
  try {
    return open();
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    session.warn(`${error.message}, continuing...`);
    return undefined;
  }
}

export function* folderMessages(
  session: Session,
  { folder, numbers }: { folder: Pick<Folder, 'name' | 'sequences'>; numbers: readonly number[] },
): Generator<ScannedMessage> {
  const current = currentMessage(folder.sequences);
  const unseen = wordsOf(session.setting('Unseen-Sequence')).flatMap((name) => folder.sequences.get(name) ?? []);
  const skim = skimmer(session.tree, folder.name);
  for (const number of numbers) {
    const source = openOrWarn(session, () => skim(number));
    if (!source) continue;
    try {
      yield {
        number,
        source,
        size: source.size,
        modified: () => source.modified(),
        isCurrent: number === current,
        isUnseen: unseen.some((members) => members.has(number)),
      };
    } finally {
      source.close();
    }
  }
}

/** The messages of an mbox, an MMDF file or a Maildir; `-` is standard input. */
export async function maildropMessages(session: Session, path: string): Promise<Iterable<ScannedMessage>> {
  const { readMaildrop } = await import('@mailhouse/store/maildrop/read');
  const dropped = path === '-' ? await pipedMessages(session) : readMaildrop(path);
  const fileTime = path === '-' ? session.host.now() : Math.floor(statSync(path).mtimeMs / 1000);
  return (function* () {
    let number = 0;
    for (const { source, modified } of dropped) {
      // As in nmh, only a message with a file of its own has a size.
      const size = modified === undefined ? 0 : source.size;
      yield { number: ++number, source, size, modified: () => modified ?? fileTime, isCurrent: false, isUnseen: false };
    }
  })();
}

async function pipedMessages({ host }: Session): Promise<DroppedMessage[]> {
  const { splitMaildrop } = await import('@mailhouse/store/maildrop/split');
  const bytes = host.readInput();
  return [...splitMaildrop(bytesSource(bytes))].map(({ start, end }) => ({
    source: bytesSource(bytes.subarray(start, end)),
  }));
}
