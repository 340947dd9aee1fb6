import { AddressTokens } from './tokens.ts';

/** One address, in the pieces that mh-format names. Quotes, brackets and encoded words are as written. */
export interface Address {
  /** The source text, which may end in white space. */
  text: string;
  personal: string;
  /** The comments, with their brackets. */
  note: string;
  /** The local part. Empty for a group with no members. */
  mailbox: string;
  host: string;
  /** A source route such as `@relay:`. */
  route: string;
  /** `Name: `, on the first member of a group only. */
  groupName: string;
  inGroup: boolean;
  kind: 'local' | 'network' | 'uucp' | 'empty-group';
}

export interface BadAddress {
  text: string;
  reason: string;
}

export function isBadAddress(entry: Address | BadAddress): entry is BadAddress {
  return 'reason' in entry;
}

/**
 * Reads an address list by the grammar of RFC 822, as strictly as nmh does and with its diagnostics.
 * address-list.ts is the forgiving reader.
 */
export class AddressReader {
  private readonly tokens: AddressTokens;
  private groupDepth = 0;
  private start = 0;
  private address = emptyAddress();

  constructor(text: string) {
    this.tokens = new AddressTokens(text);
  }

  /** The next address or mistake; undefined at the end of the list. */
  next(): Address | BadAddress | undefined {
    const { tokens } = this;
    this.address = emptyAddress();
    tokens.note = '';
    const reason = this.readAddress();
    if (reason === END) return undefined;
    if (reason && tokens.kind !== ',') {
      do tokens.next();
      while (!this.isAt(',') && !this.isAt('end'));
    }
    const text = tokens.source
      .slice(this.start, tokens.at)
      .trimStart()
      .replace(/[,;\n]$/, '');
    if (reason) return { text, reason };
    if (tokens.kind === '>') tokens.skipComments();
    return classify(this.address, text, tokens.note);
  }

  private isAt(kind: string): boolean {
    return this.tokens.kind === kind;
  }

  private isAtWord(): boolean {
    return this.isAt('atom') || this.isAt('quoted');
  }

  private mistake(what: string): string {
    return `${what} (${this.tokens.text})`;
  }

  /** This and the methods below return the reason for a failure, or nothing. */
  private readAddress(): string | undefined {
    const { tokens } = this;
    for (;;) {
      this.start = tokens.at;
      const kind = tokens.next();
      if (kind === ';' && !this.closeGroup()) return EXTRA_SEMICOLON;
      if (kind !== ';' && kind !== ',') break;
      tokens.note = '';
    }
    if (this.isAt('end')) return END;
    if (this.isAt('<')) return this.readBracketed();
    if (this.isAt('@')) return this.readRouteAddress();
    if (!this.isAtWord()) return this.mistake('illegal address construct');

    const word = tokens.text;
    switch (tokens.next()) {
      case 'atom':
      case 'quoted':
      case '<':
      case ':':
        return this.readPhrase(word);
      case '.':
        this.address.mailbox = `${word}.`;
        tokens.next();
        return this.readRouteAddress() ?? this.readEnd();
      case '@':
        this.address.mailbox = word;
        return this.readDomain() ?? this.readEnd();
      case ';':
      case ',':
      case 'end':
        this.address.mailbox = word;
        return this.readEnd();
      default:
        return this.mistake('missing mailbox');
    }
  }

  private readPhrase(firstWord: string): string | undefined {
    const { tokens } = this;
    let phrase = firstWord;
    for (; this.isAtWord() || this.isAt('.'); tokens.next()) phrase += this.isAt('.') ? '.' : ` ${tokens.text}`;
    if (this.isAt(':')) return this.readGroup(phrase);
    if (!this.isAt('<')) return `no mailbox in address, only a phrase (${phrase}${tokens.text})`;
    this.address.personal = phrase;
    return this.readBracketed();
  }

  private readGroup(name: string): string | undefined {
    const { tokens } = this;
    if (this.groupDepth++ > 0) return `nested groups not allowed (${name})`;
    this.address.groupName = `${name}: `;
    const { at, note } = tokens;
    const kind = tokens.next();
    if (kind === ';') this.closeGroup();
    if (kind === ';' || kind === 'end') return undefined;
    Object.assign(tokens, { at, note });
    return this.readAddress();
  }

  private readBracketed(): string | undefined {
    this.tokens.next();
    const reason = this.readRouteAddress();
    this.address.inGroup = this.groupDepth > 0;
    return reason ?? (this.isAt('>') ? undefined : this.mistake('missing right-bracket'));
  }

  private readRouteAddress(): string | undefined {
    const { tokens, address } = this;
    if (this.isAt('@') && !address.mailbox) {
      const reason = this.readRoute();
      if (reason) return reason;
    }
    for (; ; tokens.next()) {
      if (!this.isAtWord()) return this.mistake('no mailbox in local-part');
      address.mailbox += tokens.text;
      if (tokens.next() !== '.') break;
      address.mailbox += '.';
    }
    if (this.isAt('@')) return this.readDomain();
    return this.isAt('>') || this.isAtEnd() ? undefined : this.mistake('no at-sign after local-part');
  }

  private readRoute(): string | undefined {
    const { tokens, address } = this;
    for (address.route = '@'; ; ) {
      const kind = tokens.next();
      if (kind !== 'atom' && kind !== 'literal') return this.mistake('no sub-domain in domain-part of address');
      address.route += tokens.text;
      if (tokens.next() === ',') {
        address.route += ',';
        while (tokens.next() === ',');
        if (!this.isAt('@')) return this.mistake('no at-sign found for next domain in route');
      }
      if (!this.isAt('@') && !this.isAt('.') && !this.isAt(':')) {
        return this.mistake('no colon found to terminate route');
      }
      address.route += tokens.text;
      if (!this.isAt(':')) continue;
      tokens.next();
      return undefined;
    }
  }

  private readDomain(): string | undefined {
    const { tokens, address } = this;
    for (;;) {
      const kind = tokens.next();
      if (kind !== 'atom' && kind !== 'literal') return this.mistake('no sub-domain in domain-part of address');
      address.host += tokens.text;
      if (tokens.next() === '.') address.host += '.';
      else if (this.isAt('@')) Object.assign(address, { mailbox: `${address.mailbox}%${address.host}`, host: '' });
      else return undefined;
    }
  }

  private isAtEnd(): boolean {
    return this.isAt(',') || this.isAt(';') || this.isAt('end');
  }

  private readEnd(): string | undefined {
    this.address.inGroup = this.groupDepth > 0;
    if (this.isAt(';') && !this.closeGroup()) return EXTRA_SEMICOLON;
    return this.isAtEnd() ? undefined : this.mistake('junk after local@domain');
  }

  private closeGroup(): boolean {
    return this.groupDepth-- > 0;
  }
}

const END = 'end';
const EXTRA_SEMICOLON = 'extraneous semi-colon';
const NOT_ASCII = /[^\0-\x7f]/;

export function emptyAddress(): Address {
  return {
    text: '',
    personal: '',
    note: '',
    mailbox: '',
    host: '',
    route: '',
    groupName: '',
    inGroup: false,
    kind: 'network',
  };
}

function classify(address: Address, text: string, note: string): Address | BadAddress {
  if (NOT_ASCII.test(address.mailbox + address.host + address.route)) {
    return { text, reason: 'Address contains 8-bit characters' };
  }
  address.text = text;
  address.note = note;
  if (address.host) return address;
  const bang = address.mailbox.indexOf('!');
  if (bang < 0) {
    address.kind = address.mailbox ? 'local' : 'empty-group';
    return address;
  }
  return { ...address, kind: 'uucp', host: address.mailbox.slice(0, bang), mailbox: address.mailbox.slice(bang + 1) };
}

export function readAddresses(text: string): (Address | BadAddress)[] {
  const reader = new AddressReader(text);
  const entries = [];
  for (let entry = reader.next(); entry; entry = reader.next()) entries.push(entry);
  return entries;
}
