import { readdirSync, statSync } from 'node:fs';
import { parseSequenceFile, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { directoryIdentity } from '../folders.ts';
import { maildirFiles } from '../maildrop/read.ts';
import { attempt } from '../system-error.ts';
import { readTextFile } from '../text-file.ts';
import { areYearlyMailboxes, isMaildir, isNoMail, MAILDIR_PARTS, MESSAGE_NUMBER } from './entry-kinds.ts';
import { maildirFlags } from './flags.ts';
import type { ImportSource } from './read-source.ts';

type Place = Pick<ImportSource, 'path' | 'name' | 'folder'>;

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** What there is to import at a path. The directories and mailbox files in a directory become subfolders. */
export function findSources(path: string, name: string, folder: string, unseen: readonly string[]): ImportSource[] {
  return attempt(`unable to read ${name}`, () => {
    const stats = statSync(path);
    const place = { path, name, folder };
    return stats.isDirectory() ? [...directorySources(place, unseen, [])] : [{ ...place, size: stats.size }];
  });
}

/** The directory's own messages come first, with nothing between them. */
function* directorySources(place: Place, unseen: readonly string[], above: unknown[]): Generator<ImportSource> {
  const { path, name, folder } = place;
  const identity = directoryIdentity(path);
  // A symbolic link may lead back to a directory that holds it.
  if (above.includes(identity)) return;
  const names = readdirSync(path).sort(naturally);
  const inMaildir = isMaildir(path);
  const inner = (entry: string) => {
    const stats = statSync(`${path}/${entry}`, { throwIfNoEntry: false });
    return { stats, source: { path: `${path}/${entry}`, name: `${name}/${entry}`, folder, size: stats?.size ?? 0 } };
  };

  for (const file of inMaildir ? maildirFiles(path) : []) {
    yield { ...inner(file.slice(path.length + 1)).source, member: { of: path, flags: maildirFlags(file) } };
  }
  const rest = new Set(inMaildir ? names.filter((entry) => !MAILDIR_PARTS.includes(entry)) : names);
  // Thunderbird keeps an index beside each mailbox.
  const numbered = names.filter((entry) => MESSAGE_NUMBER.test(entry) && !rest.has(`${entry}.msf`));
  const flagsOf = sequenceFlags(path, numbered.map(Number), unseen);
  for (const entry of rest.has('.mh_sequences') || !areYearlyMailboxes(path, numbered) ? numbered : []) {
    const { stats, source } = inner(entry);
    if (!stats?.isFile()) continue;
    rest.delete(entry);
    yield { ...source, member: { of: path, flags: flagsOf(entry) } };
  }

  for (const entry of rest) {
    const { stats, source } = inner(entry);
    const subfolder = (isDotted: boolean) => [folder, ...subfolderNames(entry, isDotted)].join('/');
    if (stats?.isDirectory()) {
      const isDotted = entry.startsWith('.');
      // Thunderbird copies messages into .mozmsgs for the desktop's search.
      if (isDotted ? !isMaildir(source.path) : entry.endsWith('.mozmsgs')) continue;
      yield* directorySources({ ...source, folder: subfolder(isDotted) }, unseen, [...above, identity]);
    } else if (stats?.isFile() && !isNoMail(source.path, entry)) {
      const flags = maildirFlags(entry);
      if (flags) yield { ...source, member: { of: path, flags } };
      // Apple Mail exports a folder as the file Name.mbox/mbox.
      else yield /^mbox$/i.test(entry) ? source : { ...source, mailboxFolder: subfolder(false) };
    }
  }
}

function sequenceFlags(path: string, numbers: number[], unseen: readonly string[]) {
  const { sequences } = parseSequenceFile(readTextFile(`${path}/.mh_sequences`) ?? '', numbers, []);
  const isUnseen = (name: string) => name === 'unseen' || unseen.includes(name);
  return (entry: string) => {
    const own = sequencesOf(sequences, Number(entry)).filter(isSequenceName);
    return { isUnseen: own.some(isUnseen), sequences: own.filter((name) => !isUnseen(name)) };
  };
}

/** Maildir++ writes the folder a/b as `.a.b`. In MH a number would be taken for a message. */
function subfolderNames(entry: string, isDotted: boolean): string[] {
  const names = isDotted
    ? entry.split('.').filter(Boolean).map(decodeImapName)
    : [entry.replace(/\.(?:sbd|mbox|mbx|mmdf)$/i, '')];
  return names.map((name) => name.replace(/[\p{Cc}/]/gu, '_').replace(/^(?=\d*$|\.)/, '_'));
}

/** Modified UTF-7 (RFC 3501 section 5.1.3). */
function decodeImapName(name: string): string {
  return name.replace(/&([A-Za-z\d+,]*)-/g, (_, digits: string) =>
    digits === '' ? '&' : new TextDecoder('utf-16be').decode(Buffer.from(digits.replaceAll(',', '/'), 'base64')),
  );
}
