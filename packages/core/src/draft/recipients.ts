import { readAddressesForgivingly } from '../address/address-list.ts';
import { type Identity, isOwnMailbox } from '../address/identity.ts';
import { type Address, type BadAddress, isBadAddress } from '../address/parse-address.ts';

/** Decides whom a reply goes to: each address once, and the user only if asked. */
export class Recipients {
  /** The entries that could not be read, and so were left out. */
  readonly bad: BadAddress[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly identity: Identity,
    private readonly includesMe: boolean,
  ) {}

  /** For `FormatInput.chooseAddresses`. */
  choose(text: string, keepDuplicates: boolean): Address[] {
    const chosen: Address[] = [];
    for (const entry of readAddressesForgivingly(text.replace(/[\r\n]/g, ''))) {
      if (isBadAddress(entry)) this.bad.push(entry);
      else if (keepDuplicates || this.isWanted(entry)) chosen.push(entry);
    }
    return chosen;
  }

  private isWanted(address: Address): boolean {
    if (address.kind === 'empty-group' || (!this.includesMe && isOwnMailbox(this.identity, address))) return false;
    const key = `${address.mailbox}@${address.host || this.identity.host}`.toLowerCase();
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    return true;
  }
}
