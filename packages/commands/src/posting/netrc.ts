import { MailhouseError, SourceError } from '@mailhouse/core/errors';

interface NetrcEntry {
  /** Undefined for the `default` entry. */
  machine?: string;
  login?: string;
  password?: string;
}

const TOKEN = /"((?:[^"\\]|\\.)*)"|((?:[^\s\\]|\\.)+)/g;
/** A macro runs to the next empty line. */
const MACRO_OR_COMMENT = /(?<=^|\s)macdef[ \t].*(?:\n.+)*|^[ \t]*#.*/gm;

/** The entries of a .netrc file for a machine, and then the default one. An error never quotes the file. */
export function netrcEntries(text: string, file: string, machine: string): NetrcEntry[] {
  const plain = text.replace(/\r\n?/g, '\n').replace(MACRO_OR_COMMENT, (skipped) => skipped.replace(/.+/g, ''));
  const entries: NetrcEntry[] = [];
  const tokens = plain.matchAll(TOKEN);
  for (const { 0: keyword, index } of tokens) {
    if (keyword === 'default') entries.push({});
    if (!/^(?:machine|login|passw(?:or)?d|account)$/.test(keyword)) continue;
    const [, quoted, bare] = tokens.next().value ?? [];
    const value = (quoted ?? bare)?.replace(/\\(.)/g, '$1');
    if (value === undefined) {
      throw new SourceError({ file, line: plain.slice(0, index).split('\n').length }, `"${keyword}" has no value`);
    }
    const entry = entries.at(-1) ?? {};
    if (keyword === 'machine') entries.push({ machine: value.toLowerCase() });
    else if (keyword === 'login') entry.login = value;
    else if (keyword !== 'account') entry.password = value;
  }
  const named = (name: string | undefined) => entries.filter((entry) => entry.machine === name);
  const found = [...named(machine.toLowerCase()), ...named(undefined)];
  // SASL speaks UTF-8, and other bytes would reach the server as a wrong password.
  if (found.some(({ login, password }) => /\p{Cs}/u.test(`${login}${password}`))) {
    throw new MailhouseError('invalid', `the entry for ${machine} in ${file} is not UTF-8; save the file as that`);
  }
  return found;
}
