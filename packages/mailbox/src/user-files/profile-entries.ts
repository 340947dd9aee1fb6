import { realpathSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { formKind } from '@mailhouse/core/forms/web-forms';
import { componentLines } from '@mailhouse/core/profile/components';
import { parseProfile, wordsOf } from '@mailhouse/core/profile/profile';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { newFolderBytes } from '@mailhouse/store/disk-cost';
import { createFolder } from '@mailhouse/store/folders';
import type { Tree } from '@mailhouse/store/tree';
import { checkFolderName } from '../filing/filing.ts';
import { changedMeanwhile, editFile, withLine } from './edit-file.ts';

interface Rule {
  /** What it holds, to follow "must be". */
  holds: string;
  allows(value: string): boolean;
  isFolder?: true;
  /** It decides whom the account may send as. */
  isForAdmins?: true;
}

// A form can print a name, so no name has what starts a directive or an encoded word.
const NAME = String.raw`[\p{L}\p{M}\p{N}][\p{L}\p{M}\p{N} .'’-]*`;
const ADDRESS = String.raw`\w[\w.+-]*@[a-z\d][a-z\d.-]*`;
const matching = (pattern: string) => (value: string) => new RegExp(`^(?:${pattern})$`, 'iu').test(value);

/** Allows switches of `plain`, and `-form` or `-filter` with a form of the right kind. */
function switches(plain: string, forms: Record<string, string>): Rule['allows'] {
  const isPlain = matching(plain);
  return (value) =>
    value.split(/ +(?=-)/).every((given) => {
      const [name = '', form = '', ...more] = wordsOf(given);
      return Object.hasOwn(forms, name) ? formKind(form) === forms[name] && more.length === 0 : isPlain(given);
    });
}

const folder: Rule = {
  holds: 'the name of a folder',
  allows: matching(String.raw`\+?[\p{L}\p{N}][\p{L}\p{N}_./-]*`),
  isFolder: true,
};

/** All that a browser may write in a profile. No value of these names a program or a path. */
const RULES = new Map<string, Rule>(
  Object.entries<Rule>({
    Signature: { holds: 'a name of letters, digits, spaces, dots, hyphens and apostrophes', allows: matching(NAME) },
    'Local-Mailbox': {
      holds: 'an address, as in Ada Lovelace <ada@example.org>',
      allows: matching(`${ADDRESS}|${NAME}<${ADDRESS}>`),
      isForAdmins: true,
    },
    'Alternate-Mailboxes': {
      holds: 'addresses with commas between them, where * stands for any text',
      allows: (value) => value.split(',').every(matching(String.raw` *[\w*][\w.+*@-]* *`)),
      isForAdmins: true,
    },
    Inbox: folder,
    'Draft-Folder': folder,
    'Unseen-Sequence': {
      holds: 'names of sequences',
      allows: (value) => wordsOf(value).every((name) => name !== 'cur' && isSequenceName(name)),
    },
    'Sequence-Negation': { holds: 'a few letters, or one of ! ^ ~', allows: matching('[a-z]{1,8}|[!^~]') },
    scan: {
      holds: 'some of -form scan.NAME, -width N, -reverse and -header',
      allows: switches(String.raw`-width \d{1,4}|-(?:no)?(?:reverse|header)`, { '-form': 'scan' }),
    },
    show: { holds: '-form mhl.NAME or -noheader', allows: switches('-(?:no)?header', { '-form': 'mhl' }) },
    repl: {
      holds: 'some of -form replcomps.NAME, -filter mhl.NAME, -format, -group, -annotate, -cc WHO and -nocc WHO',
      allows: switches('-(?:no)?(?:format|group|annotate|cc (?:all|to|cc|me))', { '-form': 'draft', '-filter': 'mhl' }),
    },
  }),
);

export function editableEntries({ profile }: Tree, isAdmin: boolean) {
  return [...RULES]
    .filter(([, { isForAdmins }]) => isAdmin || !isForAdmins)
    .map(([name, { holds }]) => ({ name, holds, value: profile.get(name) ?? '' }));
}

/** An empty value is no entry. `was` is the value that the edit started from. */
export interface EntryChange {
  name: string;
  value: string;
  was: string;
}

/** Changes all of the entries or none, and keeps every other line as it is. */
/** What the changes may add to the tree: their lines, and the folders that they name. */
export function entriesCost(tree: Tree, changes: readonly EntryChange[]): number {
  const set = changes.filter(({ value }) => value !== '');
  const folders = set.flatMap(({ name, value }) => (RULES.get(name)?.isFolder ? value.replace(/^\+/, '') : []));
  return set.reduce((sum, { name, value }) => sum + name.length + value.length, newFolderBytes(tree, folders));
}

export function setEntries(tree: Tree, changes: readonly EntryChange[], isAdmin: boolean): void {
  const folders: string[] = [];
  for (const { name, value } of changes) {
    const rule = RULES.get(name);
    if (!rule) throw new MailhouseError('refused', `The entry ${name} can be changed only in the terminal.`);
    if (rule.isForAdmins && !isAdmin) throw new MailhouseError('refused', `Only an admin can change ${name}.`);
    if (value === '') continue;
    if (/\p{Cc}/u.test(value) || !rule.allows(value))
      throw new MailhouseError('refused', `${name} must be ${rule.holds}.`);
    if (rule.isFolder) folders.push(value.replace(/^\+/, ''));
  }
  for (const name of folders) checkFolderName(tree, name);
  for (const name of folders) createFolder(tree, name);
  writeEntries(tree, changes);
}

/** The same without the allow-list, for values of the server's own. */
export function writeEntries({ profilePath }: Tree, changes: readonly EntryChange[]): void {
  // A profile is often a link into a directory of dot files.
  editFile(realpathSync(profilePath), (before = '') => {
    const after = changes.reduce(withEntry, before);
    parseProfile(after, 'the profile');
    return after;
  });
}

function withEntry(text: string, { name, value, was }: EntryChange): string {
  const found = componentLines(text).find(({ component }) => component?.name.toLowerCase() === name.toLowerCase());
  const now = found?.component?.value ?? '';
  if (now === value) return text;
  if (now !== was) throw changedMeanwhile(`The entry ${name}`);
  const place = found && { first: found.line, count: found.text.split('\n').length };
  return withLine(text, place, value === '' ? undefined : `${found?.component?.name ?? name}: ${value}`);
}
