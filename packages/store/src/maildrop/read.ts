import { readdirSync, statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { openMessageFile } from '../message-file.ts';
import { attempt, tolerate } from '../system-error.ts';
import { type MessageSpan, splitMaildrop } from './split.ts';

export interface DroppedMessage {
  /** Can be read only until the next message is asked for. */
  source: ByteSource;
  /** The `From ` line, in an mbox. */
  envelope?: string;
  /** When its file was last changed, in seconds since 1970, in a Maildir. */
  modified?: number;
  /** The path of that file. */
  path?: string;
}

export function spanSource(file: ByteSource, { start, end }: MessageSpan): ByteSource {
  return { size: end - start, read: (from, to) => file.read(start + from, Math.min(start + to, end)) };
}

function* readFile(path: string): Generator<DroppedMessage> {
  const file = openMessageFile(path);
  try {
    for (const span of splitMaildrop(file, path)) yield { source: spanSource(file, span), envelope: span.envelope };
  } finally {
    file.close();
  }
}

/** The files of `new` and `cur`, oldest first. */
export function maildirFiles(path: string): string[] {
  const listings = ['new', 'cur'].map((name) => {
    const directory = `${path}/${name}`;
    const names = attempt(`unable to read ${directory}`, () => tolerate(['ENOENT'], () => readdirSync(directory)));
    return names?.filter((each) => !each.startsWith('.')).map((each) => `${directory}/${each}`);
  });
  if (listings.every((listing) => !listing)) {
    throw new MailhouseError('invalid', `${path} is not a Maildir: it has neither "new" nor "cur"`);
  }
  return listings
    .flatMap((listing) => listing?.sort() ?? [])
    .flatMap((file) => {
      const stats = attempt(`unable to stat ${file}`, () => statSync(file, { throwIfNoEntry: false }));
      return stats?.isFile() ? { file, modified: stats.mtimeMs } : [];
    })
    .sort((a, b) => a.modified - b.modified || timeInName(a.file) - timeInName(b.file))
    .map(({ file }) => file);
}

/** A Maildir's names start with the time of delivery. */
const timeInName = (path: string) => Number.parseInt(path.slice(path.lastIndexOf('/') + 1), 10) || 0;

function* readMaildir(path: string): Generator<DroppedMessage> {
  for (const name of maildirFiles(path)) {
    // Another mail reader may have moved it since the listing.
    const file = tolerate(['ENOENT'], () => openMessageFile(name));
    if (!file) continue;
    try {
      yield { source: file, modified: Math.floor(file.stats.mtimeMs / 1000), path: name };
    } finally {
      file.close();
    }
  }
}

/** The messages of an mbox, an MMDF file or a Maildir, in flat memory. Takes no lock and changes nothing. */
export function readMaildrop(path: string): Iterable<DroppedMessage> {
  return attempt(`unable to stat ${path}`, () => statSync(path)).isDirectory() ? readMaildir(path) : readFile(path);
}
