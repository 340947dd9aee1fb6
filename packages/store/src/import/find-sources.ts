import { readdirSync, statSync } from 'node:fs';
import { parseSequenceFile, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { directoryIdentity } from '../folders.ts';
import { attempt } from '../system-error.ts';
import { readTextFile } from '../text-file.ts';
import type { ImportSource } from './read-source.ts';

const MESSAGE_NUMBER = /^[1-9]\d*$/;
const MAILDIR_PARTS = ['cur', 'new', 'tmp'];
/** Indexes, settings and backups that mail programs keep beside the mail. */
const NOT_MAIL =
  /^[.,#]|\.(?:msf|dat|plist|mozmsgs)$|^dovecot|^(?:context|table_of_contents|subscriptions|maildirfolder|maildirsize)$/;

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** What there is to import at a path. The directories and mailbox files in a directory become subfolders. */
export function findSources(path: string, name: string, folder: string, unseen: readonly string[]): ImportSource[] {
  const sources: ImportSource[] = [];
  const visit = (place: Omit<ImportSource, 'kind' | 'size'>, above: readonly (string | undefined)[]) => {
    const identity = directoryIdentity(place.path);
    // A symbolic link may lead back to a directory that holds it.
    if (above.includes(identity)) return;
    const names = readdirSync(place.path).sort(naturally);
    const isMaildir = ['cur', 'new'].some((part) => isMaildirPart(place.path, part, names));
    if (isMaildir) sources.push({ ...place, kind: 'maildir', size: maildirSize(place.path) });
    const flagsOf = sequenceFlags(place.path, names, unseen);
    for (const entry of names) {
      const inner = { path: `${place.path}/${entry}`, name: `${place.name}/${entry}` };
      const stats = statSync(inner.path, { throwIfNoEntry: false });
      const folder = [place.folder, ...subfolderNames(entry, isMaildir)].join('/');
      if (stats?.isDirectory()) {
        const isSkipped = isMaildir ? MAILDIR_PARTS.includes(entry) : NOT_MAIL.test(entry);
        if (!isSkipped) visit({ ...inner, folder }, [...above, identity]);
      } else if (stats?.isFile() && !NOT_MAIL.test(entry)) {
        const isNumbered = MESSAGE_NUMBER.test(entry) && !names.includes(`${entry}.msf`);
        // Apple Mail exports a folder as the file Name.mbox/mbox.
        const isOwn = isNumbered || /\.eml$|^mbox$/i.test(entry);
        const file = { ...inner, folder: isOwn ? place.folder : folder, size: stats.size };
        sources.push(isNumbered ? { ...file, kind: 'numbered', flags: flagsOf(entry) } : { ...file, kind: 'file' });
      }
    }
  };
  attempt(`unable to read ${name}`, () => {
    const stats = statSync(path);
    if (stats.isDirectory()) visit({ path, name, folder }, []);
    else sources.push({ kind: 'file', path, name, folder, size: stats.size });
  });
  return sources;
}

/** An MH tree may have a folder that is called `new`. */
function isMaildirPart(path: string, part: string, names: readonly string[]): boolean {
  if (!names.includes(part) || !directoryIdentity(`${path}/${part}`)) return false;
  const hasSiblings = MAILDIR_PARTS.filter((each) => names.includes(each)).length > 1;
  return hasSiblings || readdirSync(`${path}/${part}`).some((name) => /^\d+\./.test(name));
}

function maildirSize(path: string): number {
  return ['cur', 'new']
    .filter((part) => directoryIdentity(`${path}/${part}`))
    .flatMap((part) => readdirSync(`${path}/${part}`).map((name) => `${path}/${part}/${name}`))
    .reduce((sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0);
}

function sequenceFlags(path: string, names: readonly string[], unseen: readonly string[]) {
  const numbers = names.filter((name) => MESSAGE_NUMBER.test(name)).map(Number);
  const { sequences } = parseSequenceFile(readTextFile(`${path}/.mh_sequences`) ?? '', numbers, []);
  const isUnseen = (name: string) => name === 'unseen' || unseen.includes(name);
  return (entry: string) => {
    const own = sequencesOf(sequences, Number(entry)).filter(isSequenceName);
    return { isUnseen: own.some(isUnseen), sequences: own.filter((name) => !isUnseen(name)) };
  };
}

/** Maildir++ writes the folder a/b as `.a.b`. In MH a number would be taken for a message. */
function subfolderNames(entry: string, isInMaildir: boolean): string[] {
  const names =
    isInMaildir && entry.startsWith('.')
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
