import { readAddressesForgivingly } from '../address/address-list.ts';
import { type Identity, isOwnMailbox } from '../address/identity.ts';
import { type Address, type BadAddress, isBadAddress } from '../address/parse-address.ts';

interface RecipientRules {
  /** Whether an address with no host is to be given the local one. */
  needsHost?: ((address: Address) => boolean) | undefined;
  /** The last word on each address that would be chosen. */
  approve?: ((address: Address) => boolean) | undefined;
}

/** Decides whom a reply goes to: each address once, and the user only if asked. */
export class Recipients {
  /** The entries that could not be read, and so were left out. */
  readonly bad: BadAddress[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly identity: Identity,
    private readonly includesMe: boolean,
    private readonly rules: RecipientRules = {},
  ) {}

  /** For `FormatInput.chooseAddresses`. */
  choose(text: string, keepDuplicates: boolean): Address[] {
    const chosen: Address[] = [];
    for (const entry of readAddressesForgivingly(text.replace(/[\r\n]/g, ''))) {
      if (isBadAddress(entry)) {
        this.bad.push(entry);
        continue;
      }
      const needsHost = entry.kind === 'local' && this.rules.needsHost?.(entry);
      const address = needsHost ? { ...entry, host: this.identity.host } : entry;
      if (keepDuplicates || this.isWanted(address)) chosen.push(address);
    }
    return chosen;
  }

  private isWanted(address: Address): boolean {
    if (address.kind === 'empty-group' || (!this.includesMe && isOwnMailbox(this.identity, address))) return false;
    const key = `${address.mailbox}@${address.host}`.toLowerCase();
    if (this.seen.has(key) || this.rules.approve?.(address) === false) return false;
    this.seen.add(key);
    return true;
  }
}
