import { readAddressesForgivingly } from '../address/address-list.ts';
import { type Address, isBadAddress } from '../address/parse-address.ts';
import { bareAddress, noteText, properAddress, quotePhrase, unquote } from '../address/render-address.ts';
import type { Alias } from '../aliases/alias-file.ts';
import { expandAlias, findAlias } from '../aliases/expand.ts';
import { unfold } from '../message/header.ts';
import { toReadable } from '../text/lossless.ts';
import type { Field } from './draft-header.ts';

interface AddressField {
  addresses: Address[];
  faults: string[];
}

/** Reads a field of addresses, with its aliases expanded. */
export function readAddressField({ name, value }: Field, aliases: readonly Alias[]): AddressField {
  const field: AddressField = { addresses: [], faults: [] };
  const read = (text: string, place: string) =>
    readAddressesForgivingly(text).flatMap((entry) => {
      if (!isBadAddress(entry) && !/[\p{Cc}<>]/u.test(bareAddress(entry))) return entry;
      const reason = isBadAddress(entry) ? entry.reason : 'illegal character in the mailbox';
      field.faults.push(`bad address "${entry.text}" in ${place}: ${reason}`);
      return [];
    });
  field.addresses = read(unfold(value), name).flatMap((written) => {
    const alias = written.kind === 'local' ? findAlias(aliases, written.mailbox) : undefined;
    if (!alias) return written;
    // A blind list runs to the end of its alias.
    let inGroup = written.inGroup;
    const members = expandAlias(aliases, alias).flatMap((member) => read(member, `the alias ${alias.name}`));
    return members.map((member, index) => {
      inGroup ||= member.groupName !== '';
      return inAscii({
        ...member,
        inGroup,
        groupName: written.inGroup ? (index === 0 ? written.groupName : '') : member.groupName,
        personal: member.personal || (alias.isVisible ? quotePhrase(written.mailbox) : ''),
      });
    });
  });
  return field;
}

/** Aliases are expanded after the draft was encoded, so their names are encoded here (RFC 2047). */
function inAscii(address: Address): Address {
  const encoded = (text: string, plain: string, form: (words: string) => string) => {
    if (!/[^\0-\x7f]/.test(text)) return text;
    // Five characters of four bytes each make the longest word allowed.
    const runs = toReadable(plain).match(/(?:[A-Za-z\d]{1,12}|.){1,5}/gsu) ?? [];
    const quoted = (run: string) =>
      encodeURIComponent(run)
        .replace(/[_.~'()]/g, hexOf)
        .replaceAll('%', '=');
    return form(runs.map((run) => `=?UTF-8?Q?${quoted(run)}?=`).join(' '));
  };
  const { personal, note, groupName } = address;
  const safe = {
    ...address,
    personal: encoded(personal, unquote(personal), (words) => words),
    note: encoded(note, noteText(address), (words) => `(${words})`),
    groupName: encoded(groupName, unquote(groupName.slice(0, -2)), (words) => `${words} : `),
  };
  return safe.personal === personal && safe.note === note ? safe : { ...safe, text: properAddress(safe) };
}

const hexOf = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;

/** What a header shows for an address. Of a group, which MH takes for a blind list, it shows only the name. */
export function shownText(address: Address, format = true): string[] {
  if (address.groupName) return [`${address.groupName};`];
  return address.inGroup ? [] : [format ? properAddress(address) : address.text];
}

/** A field of these items, folded between them to fit `width`. */
export function foldedField(name: string, items: readonly string[], width: number): Field {
  const indent = name.length + 2;
  let column = indent;
  const pieces = items.map((item, index) => {
    const fits = index === 0 || column + item.length + 2 <= width;
    const gap = index === 0 ? '' : fits ? ', ' : `,\n${' '.repeat(indent)}`;
    column = (fits ? column + gap.length : indent) + item.length;
    return gap + item;
  });
  return { name, value: ` ${pieces.join('')}\n` };
}
