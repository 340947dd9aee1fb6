import { basename, dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { messageDigest } from '@mailhouse/core/message/key';
import { formatRanges, parseRanges } from '@mailhouse/core/sequences/ranges';
import { folderExists, listMessages } from '@mailhouse/store/folders';
import { withFile } from '../drafting/originals.ts';
import type { Session } from '../framework/session.ts';

interface Fingerprint {
  digest: string;
  /** Recognises a message whose text was changed in place, as through the "@" link. */
  inode: string;
}

/**
 * Writing takes long enough for the folder to be packed or sorted meanwhile, and then a number names other mail.
 * This notes the messages that the environment names. The function that it gives finds them again, and gives the
 * variables as they should now be, without any message that is gone.
 */
export function followOriginals(session: Session): () => Record<string, string | undefined> {
  const { host, tree } = session;
  const [folder, alternate, annotation] = ['mhfolder', 'mhaltmsg', 'mhannotate'].map((name) => host.environment(name));
  if (!folder?.startsWith('/') || !folderExists(tree, folder)) return () => ({});
  const annotated = annotation ? parseRanges(host.environment('mhmessages') ?? '', listMessages(tree, folder)) : [];
  const alternateNumber = alternate && dirname(alternate) === folder ? Number(basename(alternate)) : 0;
  const numbers = alternateNumber > 0 ? [...annotated, alternateNumber] : annotated;
  const known = new Map(numbers.map((number) => [number, fingerprint(`${folder}/${number}`)]));

  return () => {
    const find = finder(session, folder, known);
    const present = annotated.flatMap((number) => find(number) ?? []);
    const found = alternateNumber > 0 ? find(alternateNumber) : undefined;
    const path = found === undefined ? undefined : `${folder}/${found}`;
    return {
      ...(annotated.length > 0 && {
        mhmessages: formatRanges(present),
        mhannotate: present[0] ? annotation : undefined,
      }),
      ...(alternateNumber > 0 && { mhaltmsg: path, editalt: path }),
    };
  };
}

/** Gives the number that a message has now. The folder is read only if one has moved. */
function finder({ tree }: Session, folder: string, known: Map<number, Fingerprint | undefined>) {
  let all: { number: number; print: Fingerprint | undefined }[] | undefined;
  return (number: number): number | undefined => {
    const wanted = known.get(number);
    if (!wanted) return undefined;
    const there = fingerprint(`${folder}/${number}`);
    if (there?.inode === wanted.inode) return number;
    all ??= (folderExists(tree, folder) ? listMessages(tree, folder) : []).map((each) => ({
      number: each,
      print: fingerprint(`${folder}/${each}`),
    }));
    const sameFile = all.find(({ print }) => print?.inode === wanted.inode);
    if (sameFile) return sameFile.number;
    return there?.digest === wanted.digest ? number : all.find(({ print }) => print?.digest === wanted.digest)?.number;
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
