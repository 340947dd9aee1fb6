// What an entry of a directory to import is. A name alone never rules out mail, as a folder may have any name.

import { readdirSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { detectFormat } from '../maildrop/split.ts';
import { openMessageFile } from '../message-file.ts';
import { tolerate } from '../system-error.ts';

export const MESSAGE_NUMBER = /^[1-9]\d*$/;
export const MAILDIR_PARTS = ['cur', 'new', 'tmp'];

/** It starts with the time of delivery, or ends with flags. */
const MAILDIR_NAME = /^\d{9,}[._]|^\d{13,}$|[:;!]2,[A-Za-z]*$/;
const YEAR_OR_MONTH = /^(?:19|20)\d\d(?:[01]\d)?$/;
/** Removed messages, hidden files, and the resource forks of macOS. */
const LEFT_OVER = /^[,#]\d+$|^\._|^\.(?!.*\.eml$)/i;
/** The names of indexes, settings and forms that mail programs keep beside the mail. */
const SIDE_FILES = [
  /\.(?:msf|dat|plist)$|^(?:table_of_contents|filterlog\.html|Thumbs\.db|desktop\.ini)$/,
  /^(?:dovecot|courier)|^(?:subscriptions|maildirfolder|maildirsize)$/,
  /^(?:context|aliases|components|mhn\.defaults)$|comps(?:\.|$)|^(?:mhl|scan)\./,
];

/** An MH tree may have folders called `new` and `tmp`, and a Maildir may have lost those that were empty. */
export function isMaildir(path: string): boolean {
  const [cur, fresh, tmp] = MAILDIR_PARTS.map((part) =>
    tolerate(['ENOENT', 'ENOTDIR'], () => readdirSync(`${path}/${part}`)),
  );
  const names = [...(cur ?? []), ...(fresh ?? [])];
  if (names.some((name) => MAILDIR_NAME.test(name))) return true;
  return Boolean(cur && (fresh || tmp)) && ![...names, ...(tmp ?? [])].some((name) => MESSAGE_NUMBER.test(name));
}

export function isNoMail(path: string, name: string): boolean {
  if (LEFT_OVER.test(name)) return true;
  return !/\.eml$/i.test(name) && SIDE_FILES.some((pattern) => pattern.test(name)) && !mayBeMailbox(path);
}

/** Whether the numbered files of a directory are archives such as `2019`, and not messages. */
export function areYearlyMailboxes(directory: string, names: readonly string[]): boolean {
  return names.every((name) => YEAR_OR_MONTH.test(name) && mayBeMailbox(`${directory}/${name}`));
}

/** True for a file that can't be read, so that the import names it. */
function mayBeMailbox(path: string): boolean {
  try {
    const file = openMessageFile(path);
    try {
      return file.size === 0 || detectFormat(file) !== undefined;
    } finally {
      file.close();
    }
  } catch (error) {
    if (error instanceof MailhouseError) return true;
    throw error;
  }
}
