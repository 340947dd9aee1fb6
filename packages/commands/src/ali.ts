import { parseAddressList } from '@mailhouse/core/address/address-list';
import type { Alias } from '@mailhouse/core/aliases/alias-file';
import { expandAlias, findAlias } from '@mailhouse/core/aliases/expand';
import { MailhouseError } from '@mailhouse/core/errors';
import { defineCommand } from './framework/command.ts';
import { loadAliases, profileAliasFiles } from './posting/aliases.ts';

const WRAP_COLUMN = 68;

/** `start` is what the line begins with. */
function layOut(start: string, items: readonly string[], isList: boolean): string {
  if (isList) return start + items.join(`\n${' '.repeat(start.length)}`);
  let column = start.length;
  const pieces = items.map((item, index) => {
    const gap = index === 0 ? '' : column >= WRAP_COLUMN ? ',\n ' : ', ';
    column = (gap.includes('\n') ? 1 : column + gap.length) + item.length;
    return gap + item;
  });
  return start + pieces.join('');
}

function addressesIn(members: readonly string[]): string[] {
  return members.flatMap((text) => parseAddressList(text).mailboxes.map(({ address }) => address.toLowerCase()));
}

export default defineCommand({
  usage: '[switches] aliases ...',
  switches: {
    alias: { argument: 'aliasfile', help: 'Read this alias file too. May be repeated.' },
    noalias: { help: "Leave out the profile's Aliasfile." },
    list: { negatable: true, help: 'Print one address on each line.' },
    user: { negatable: true, help: 'Name the aliases that hold each given address.' },
  },
  async run(session, args) {
    const { list = false, user, noalias } = args.switches;
    if (user && args.operands.length === 0) {
      throw new MailhouseError('invalid', 'usage: ali -user addresses ...  (you forgot the addresses)');
    }
    const aliases = loadAliases(session, [...args.all('alias'), ...(noalias ? [] : profileAliasFiles(session))]);
    let status = 0;
    const expand = (alias: Alias) => {
      try {
        return expandAlias(aliases, alias);
      } catch (error) {
        if (!(error instanceof MailhouseError)) throw error;
        session.warn(error.message);
        status = 1;
        return alias.members;
      }
    };
    if (args.operands.length === 0) {
      for (const alias of aliases) session.print(layOut(`${alias.name}: `, expand(alias), list));
    }
    const holdings = user ? aliases.map((alias) => ({ name: alias.name, held: addressesIn(expand(alias)) })) : [];
    for (const word of args.operands) {
      const [address = ''] = addressesIn([word]);
      const alias = user ? undefined : findAlias(aliases, word);
      const found = alias
        ? expand(alias)
        : holdings.filter(({ held }) => held.includes(address)).map(({ name }) => name);
      session.print(layOut('', found.length > 0 ? found : [word], list));
    }
    return status;
  },
});
