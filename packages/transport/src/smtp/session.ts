import { isAscii } from 'node:buffer';
import { findEmptyLine } from '@mailhouse/core/message/header';
import type { Content } from '@mailhouse/core/posting/content';
import { ConnectionFailure } from '../connection.ts';
import { type Relay, SmtpChannel } from './channel.ts';
import type { Reply } from './reply.ts';

export interface Verdict {
  /** `uncertain`: the whole message was sent and no verdict came, so it may or may not have been taken. */
  status: 'accepted' | 'temporary' | 'permanent' | 'uncertain';
  /** The relay's words, or what went wrong. */
  reply: string;
}

export interface RecipientVerdict extends Verdict {
  address: string;
}

export interface Envelope {
  /** Empty for a message that is not to bounce. */
  sender: string;
  recipients: readonly string[];
}

const NOT_ASCII = /[^\0-\x7f]/;
const UNSENDABLE = /[\p{Cc}<>]/u;

function verdictOf({ code, text }: Reply): Verdict {
  return { status: code < 300 ? 'accepted' : code >= 500 ? 'permanent' : 'temporary', reply: text };
}

/** A failure of the connection as a verdict. Any other error is thrown on. */
export function failureVerdict(error: unknown): Verdict {
  if (!(error instanceof ConnectionFailure)) throw error;
  return { status: (error.code ?? 0) >= 500 ? 'permanent' : 'temporary', reply: error.message };
}

/** The transactions of one connection. Its methods throw a ConnectionFailure once that is lost, except `data`. */
export class SmtpSession {
  private isInTransaction = false;
  private isUsed = false;

  private constructor(private readonly channel: SmtpChannel) {}

  static async open(relay: Relay): Promise<SmtpSession> {
    const channel = new SmtpChannel(relay);
    try {
      await channel.open();
    } catch (error) {
      channel.close();
      throw error;
    }
    return new SmtpSession(channel);
  }

  get sizeLimit(): number | undefined {
    return this.channel.sizeLimit;
  }

  /** Starts a transaction, for `content` or only to try addresses. */
  async mail({ sender, recipients }: Envelope, content: Content = []): Promise<Verdict> {
    const { channel } = this;
    if (UNSENDABLE.test(sender)) return { status: 'permanent', reply: 'the sender is not an address' };
    if (this.isUsed) await channel.command('RSET');
    const { isEightBit, hasEightBitHeader } = eightBitUse(content);
    const isInternational = hasEightBitHeader || NOT_ASCII.test(sender + recipients.join(''));
    const body = isEightBit && channel.offers('8BITMIME') ? ' BODY=8BITMIME' : '';
    const utf8 = isInternational && channel.offers('SMTPUTF8') ? ' SMTPUTF8' : '';
    this.isUsed = this.isInTransaction = true;
    return verdictOf(await channel.command(`MAIL FROM:<${sender}>${body}${utf8}`));
  }

  async recipient(address: string): Promise<Verdict> {
    if (UNSENDABLE.test(address)) return { status: 'permanent', reply: 'this is not an address' };
    if (NOT_ASCII.test(address) && !this.channel.offers('SMTPUTF8')) {
      return { status: 'permanent', reply: 'the relay takes only ASCII addresses (it has no SMTPUTF8)' };
    }
    return verdictOf(await this.channel.command(`RCPT TO:<${address}>`));
  }

  /** If the content can't be read to its end, the connection is dropped, so that no part of it is delivered. */
  async data(content: Content): Promise<Verdict> {
    const { channel } = this;
    let isAllSent = false;
    try {
      const reply = await channel.command('DATA');
      if (reply.code !== 354) return { status: reply.code >= 500 ? 'permanent' : 'temporary', reply: reply.text };
      for (const chunk of wireForm(content)) await channel.write(chunk);
      channel.send('.');
      isAllSent = true;
      const end = await channel.reply();
      if (end.code >= 300 && end.code < 400) throw new ConnectionFailure(`the server gave no verdict: ${end.text}`);
      this.isInTransaction = false;
      return verdictOf(end);
    } catch (error) {
      channel.close();
      const verdict = failureVerdict(error);
      return isAllSent ? { ...verdict, status: 'uncertain' } : verdict;
    }
  }

  /** Never fails, as whatever was accepted stays so. */
  async close(): Promise<void> {
    const { channel } = this;
    try {
      if (this.isInTransaction && !channel.isLost) await channel.command('RSET');
      if (!channel.isLost) await channel.command('QUIT');
    } catch (error) {
      failureVerdict(error);
    } finally {
      channel.close();
    }
  }
}

function eightBitUse(content: Content) {
  let isFirst = true;
  for (const chunk of content) {
    const header = isFirst ? chunk.subarray(0, findEmptyLine(chunk)?.start) : undefined;
    if (!isAscii(chunk)) return { isEightBit: true, hasEightBitHeader: header !== undefined && !isAscii(header) };
    isFirst = false;
  }
  return { isEightBit: false, hasEightBitHeader: false };
}

/** Lines end with CRLF, and a dot that starts one is doubled. A lone CR ends a line too, as some relays would have it. */
function* wireForm(content: Content): Generator<Buffer> {
  let previous = '\n';
  for (const chunk of content) {
    const text = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    const rest = previous === '\r' ? text.replace(/^\n/, '') : text;
    const dot = /[\r\n]/.test(previous) && rest.startsWith('.') ? '.' : '';
    yield Buffer.from(dot + rest.replace(/\r\n?|\n/g, '\r\n').replaceAll('\n.', '\n..'), 'latin1');
    previous = text.at(-1) ?? previous;
  }
  if (!/[\r\n]/.test(previous)) yield Buffer.from('\r\n');
}
