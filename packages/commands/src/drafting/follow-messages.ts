import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { type Digest, messageDigest } from '@mailhouse/core/message/key';
import { folderExists, listMessages } from '@mailhouse/store/folders';
import type { Tree } from '@mailhouse/store/tree';
import { withFile } from './originals.ts';

interface Fingerprint {
  digest: Digest;
  /** Tells identical copies apart, and recognises a message that was changed in place, as through the "@" link. */
  inode: string;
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
  const known = numbers.map(printOf);
  return () => {
    let all: typeof known | undefined;
    return known.map(({ number, print: wanted }) => {
      if (!wanted) return undefined;
      const there = printOf(number);
      if (there.print?.inode === wanted.inode) return number;
      all ??= (folderExists(tree, folder) ? listMessages(tree, folder) : []).map(printOf);
      const sameFile = all.find(({ print }) => print?.inode === wanted.inode);
      if (sameFile || !acceptsCopy) return sameFile?.number;
      return [there, ...all].find(({ print }) => print?.digest === wanted.digest)?.number;
    });
  };
}

function fingerprint(path: string): Fingerprint | undefined {
  try {
    return withFile(path, (file) => {
      const digest = messageDigest(file, readHeader(file));
      const { ino, birthtimeMs } = file.stats;
      // The number of an inode is soon given out again, so it counts only together with a date or the content.
      return { digest, inode: `${ino} ${birthtimeMs || digest}` };
    });
  } catch (error) {
    if (error instanceof MailhouseError) return undefined;
    throw error;
  }
}
