import type { Address } from '../address/parse-address.ts';
import { bareAddress } from '../address/render-address.ts';
import type { Alias } from '../aliases/alias-file.ts';
import { unfold } from '../message/header.ts';
import { foldedField, readAddressField, shownText } from './address-field.ts';
import type { Field } from './draft-header.ts';

export interface Recipient {
  /** For the envelope. */
  address: string;
  parsed: Address;
  /** `shown` is in the header; `hidden` (Dcc, a blind list) gets the same message; `blind` gets the Bcc message. */
  copy: 'shown' | 'hidden' | 'blind';
  /** In lower case, without Resent-. */
  field: string;
}

export interface HeaderOptions {
  aliases?: readonly Alias[] | undefined;
  /** The message came from `redistribution`: its Resent- fields count, and the others are left as they are. */
  isResent?: boolean | undefined;
  /** Refuse an address without a host, which would otherwise name a user of the relay. */
  requireDomain?: boolean | undefined;
  /** False leaves each address as it was written. */
  format?: boolean | undefined;
  width?: number | undefined;
}

const DEFAULT_WIDTH = 72;
const ORIGINATORS = ['from', 'sender', 'envelope-from', 'reply-to'];
const DESTINATIONS = ['to', 'cc', 'bcc', 'dcc'];
/** Written by post or by the transport. */
const RESERVED = /^(?:date|message-id|return-path|received|resent-.*)$/;

/** Sorts the fields of a draft into those that are sent and those that say where it goes. */
export class PostedHeader {
  readonly fields: Field[] = [];
  readonly recipients: Recipient[] = [];
  readonly fcc = new Set<string>();
  /** By field name, in lower case and without Resent-. An empty Envelope-From has an entry. */
  readonly originators = new Map<string, Address[]>();
  readonly faults: string[] = [];
  readonly warnings: string[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly options: HeaderOptions) {}

  add(field: Field): void {
    const { name, value } = field;
    const lowerName = name.toLowerCase();
    const role = this.options.isResent ? /^resent-(.*)/.exec(lowerName)?.[1] : lowerName;
    if (lowerName.startsWith('nmh-')) {
      if (value.trim() !== '') this.warnings.push(`ignoring header line -- ${name}: ${unfold(value)}`);
    } else if (role === undefined) {
      if (!/^(?:[bdf]cc|envelope-from)$/.test(lowerName)) this.keep(field);
    } else if (RESERVED.test(role)) this.faults.push(`illegal header line -- ${name}:`);
    else if (role === 'fcc') this.addFolders(value);
    else if (DESTINATIONS.includes(role)) this.addDestinations(field, role);
    else if (ORIGINATORS.includes(role)) this.addOriginators(field, role);
    else this.keep(field);
  }

  private keep({ name, value }: Field): void {
    this.fields.push({ name, value: value.startsWith(' ') ? value : ` ${value}` });
  }

  private addFolders(value: string): void {
    for (const folder of value.split(/[,\n]/)) if (folder.trim() !== '') this.fcc.add(folder.trim());
  }

  private read(field: Field) {
    const { aliases = [], requireDomain } = this.options;
    const read = readAddressField(field, aliases);
    const hostless = requireDomain ? read.addresses.filter(({ kind }) => kind === 'local' || kind === 'uucp') : [];
    const reason = 'it has no domain and is no alias';
    this.faults.push(
      ...read.faults,
      ...hostless.map(({ text }) => `bad address "${text}" in ${field.name}: ${reason}`),
    );
    return read.addresses;
  }

  private show({ name }: Field, addresses: readonly Address[]): void {
    const { format, width = DEFAULT_WIDTH } = this.options;
    const items = addresses.flatMap((address) => shownText(address, format));
    if (items.length > 0) this.fields.push(foldedField(name, items, width));
  }

  private addOriginators(field: Field, role: string): void {
    const addresses = this.read(field);
    if (addresses.some(({ groupName }) => groupName)) this.faults.push(`${field.name}: field does not allow groups`);
    this.originators.set(role, [...(this.originators.get(role) ?? []), ...addresses]);
    if (role !== 'envelope-from') this.show(field, addresses);
  }

  private addDestinations(field: Field, role: string): void {
    const addresses = this.read(field);
    const isSighted = role === 'to' || role === 'cc';
    const fresh = addresses.filter((parsed) => {
      const address = bareAddress(parsed);
      const copy = role === 'bcc' ? 'blind' : isSighted && !parsed.inGroup ? 'shown' : 'hidden';
      const key = `${copy} ${address.toLowerCase()}`;
      const isNew = parsed.kind !== 'empty-group' && !this.seen.has(key);
      this.seen.add(key);
      if (isNew) this.recipients.push({ address, parsed, copy, field: role });
      return isNew || parsed.groupName !== '';
    });
    if (isSighted) this.show(field, fresh);
  }
}
