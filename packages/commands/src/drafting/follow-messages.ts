import { createHash } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { type Digest, messageDigest } from '@mailhouse/core/message/key';
import { chunksOf } from '@mailhouse/store/durable-file';
import { folderExists, listMessages } from '@mailhouse/store/folders';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { withFile } from './originals.ts';

interface Fingerprint {
  digest: Digest;
  /** Tells identical copies apart, and recognises a message that was changed in place, as through the "@" link. */
  inode: string;
}

/** All that a digest leaves out: the lines of the header, and a hash of the body. */
interface Whole {
  lines: string[];
  body: string;
}

/**
 * Writing takes long enough for a folder to be packed or sorted meanwhile, and then a number names other mail.
 * This notes the messages, in the folder of that path. The function that it gives tells the number that each has
 * by then, or undefined for one that is gone. It reads the whole folder only if one has moved.
 */
export function followMessages(
  tree: Tree,
  folder: string,
  numbers: readonly number[],
  { acceptsCopy = true } = {},
): () => (number | undefined)[] {
  const printOf = (number: number) => ({ number, print: fingerprint(`${folder}/${number}`) });
  const known = numbers.map((number) => ({ ...printOf(number), whole: acceptsCopy && wholeOf(`${folder}/${number}`) }));
  return () => {
    let all: ReturnType<typeof printOf>[] | undefined;
    return known.map(({ number, print: wanted, whole }) => {
      if (!wanted) return undefined;
      const there = printOf(number);
      if (there.print?.inode === wanted.inode) return number;
      all ??= (folderExists(tree, folder) ? listMessages(tree, folder) : []).map(printOf);
      const sameFile = all.find(({ print }) => print?.inode === wanted.inode);
      if (sameFile || !whole) return sameFile?.number;
      const twins = [there, ...all].filter(({ print }) => print?.digest === wanted.digest);
      return twins.find((twin) => isCopy(wholeOf(`${folder}/${twin.number}`), whole))?.number;
    });
  };
}

function fingerprint(path: string): Fingerprint | undefined {
  return ifReadable(path, (file) => {
    const digest = messageDigest(file, readHeader(file));
    const { ino, birthtimeMs } = file.stats;
    // The number of an inode is soon given out again, so it counts only together with a date or the content.
    return { digest, inode: `${ino} ${birthtimeMs || digest}` };
  });
}

function wholeOf(path: string): Whole | undefined {
  return ifReadable(path, (file) => {
    const { bodyStart } = readHeader(file);
    const hash = createHash('sha256');
    for (const chunk of chunksOf(file, bodyStart)) hash.update(chunk);
    return { lines: Buffer.from(file.read(0, bodyStart)).toString('latin1').split('\n'), body: hash.digest('hex') };
  });
}

/** A copy may have been annotated since. */
function isCopy(copy: Whole | undefined, original: Whole): boolean {
  const lines = new Set(copy?.lines);
  return copy?.body === original.body && original.lines.every((line) => lines.has(line));
}

function ifReadable<T>(path: string, read: (file: MessageFile) => T): T | undefined {
  try {
    return withFile(path, read);
  } catch (error) {
    if (error instanceof MailhouseError) return undefined;
    throw error;
  }
}
