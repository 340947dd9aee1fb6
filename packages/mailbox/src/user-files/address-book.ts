import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseAddressList } from '@mailhouse/core/address/address-list';
import { logicalLines } from '@mailhouse/core/aliases/alias-file';
import { expandAlias } from '@mailhouse/core/aliases/expand';
import { personText } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { readUserForm } from '@mailhouse/store/forms';
import { confine, type Tree } from '@mailhouse/store/tree';
import { changedMeanwhile, checkRestorable, editFile, withLine } from './edit-file.ts';
import { writeEntries } from './profile-entries.ts';

const NEW_FILE = 'aliases';
const NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.-]{0,63}$/u;
/** To sendmail, an address that starts otherwise may be a pipe, a file or an option. */
const ADDRESS = /^[\p{L}\p{N}_][\p{L}\p{N}_.+='-]*@[\p{L}\p{N}][\p{L}\p{N}.-]*$/u;

export interface Contact {
  name: string;
  /** As written: addresses and other aliases, with commas between. */
  addresses: string;
}

const isSame = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

function entriesOf(text: string) {
  return [...logicalLines(text)].flatMap(({ line, lastLine, content }) => {
    const [, name, mark = ':', addresses = ''] = /^([^<:;][^:;]*)([:;])(.*)$/s.exec(content) ?? [];
    const place = { first: line, count: lastLine - line + 1 };
    return name ? { name: name.trim(), mark, addresses: addresses.trim(), place } : [];
  });
}

function filesOf(tree: Tree): { file: string; text: string | undefined }[] {
  return wordsOf(tree.profile.get('Aliasfile')).map((file) => {
    if (/^(?:\.{1,2}|~)\//.test(file)) throw new MailhouseError('refused', `${file} is outside the mail directory`);
    return { file, text: readUserForm(tree, file) };
  });
}

/** The aliases of the files that the profile names, without those of files that these include. */
export function listContacts(tree: Tree): Contact[] {
  return filesOf(tree).flatMap(({ text }) => entriesOf(text ?? '').map(({ name, addresses }) => ({ name, addresses })));
}

/** Each as it will be written, so that none can be taken for a file, a group or a command. */
function membersOf({ name, addresses }: Contact): string[] {
  if (!NAME.test(name))
    throw new MailhouseError('invalid', 'An alias is one word of letters, digits, dots and hyphens.');
  const { mailboxes, errors } = parseAddressList(addresses);
  const [bad] = [
    ...errors.map(({ text }) => text),
    ...mailboxes.filter((each) => /[\\\p{Cc}]/u.test(each.name)).map((each) => each.name),
    ...mailboxes.map(({ address }) => address).filter((address) => !ADDRESS.test(address) && !NAME.test(address)),
  ];
  if (bad !== undefined) throw new MailhouseError('refused', `${bad} is neither an address nor an alias.`);
  if (mailboxes.length === 0) throw new MailhouseError('invalid', `The alias ${name} needs an address.`);
  return mailboxes.map((each) => personText(each.name.replace(/^[^\p{L}\p{N}]+/u, ''), each.address));
}

/** Adds, changes or removes one alias, and keeps every other line. `was` is what the edit started from. */
export function setContact(tree: Tree, { contact, was }: { contact: Contact | null; was: Contact | null }): void {
  const members = contact ? membersOf(contact) : [];
  if (was && !contact) checkRestorable(`The alias ${was.name}`, () => membersOf(was));
  const files = filesOf(tree);
  const all = listContacts(tree);
  if (contact && !isSame(contact.name, was?.name ?? '') && all.some(({ name }) => isSame(name, contact.name))) {
    throw new MailhouseError('invalid', `There is already an alias ${contact.name}.`);
  }
  if (contact) checkForLoop(contact.name, members, all);

  const isOld = ({ name, addresses }: Contact) => name === was?.name && addresses === was.addresses;
  const { file = NEW_FILE } = files.find(({ text }) => entriesOf(text ?? '').some(isOld)) ?? files[0] ?? {};
  const path = confine(tree, resolve(tree.root, file));
  const isThere = readUserForm(tree, file) !== undefined;
  editFile(isThere ? realpathSync(path) : path, (text = '') => {
    const entries = entriesOf(text);
    const old = entries.find(isOld);
    if (was && !old) throw changedMeanwhile(`The alias ${was.name}`);
    const line = contact ? `${contact.name}${old?.mark ?? ':'} ${members.join(', ')}` : undefined;
    // In nmh an alias can name only those below it.
    const named = entries.find(({ name }) => members.some((member) => isSame(member, name)));
    if (!named || (old && old.place.first <= named.place.first)) return withLine(text, old?.place, line);
    return withLine(old ? withLine(text, old.place) : text, { ...named.place, count: 0 }, line);
  });
  if (files.length === 0) writeEntries(tree, [{ name: 'Aliasfile', value: NEW_FILE, was: '' }]);
}

function checkForLoop(name: string, members: string[], all: readonly Contact[]): void {
  const alias = { name, members, isVisible: false };
  const others = all
    .filter((each) => !isSame(each.name, name))
    .map((each) => ({ name: each.name, members: each.addresses.split(/\s*,\s*/), isVisible: false }));
  expandAlias([alias, ...others], alias);
}
