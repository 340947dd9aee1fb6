import { isIPv4 } from 'node:net';
import { hostname } from 'node:os';
import { Connection, ConnectionFailure, type Endpoint } from '../connection.ts';
import { authenticate, type Credentials, type MechanismName } from '../sasl.ts';
import { expectSilence, extensionsIn, type Reply, readReply } from './reply.ts';

export interface Relay extends Endpoint {
  /** `starttls` insists on it, `opportunistic` uses it if it is offered, and `implicit` starts with TLS. */
  tls: 'none' | 'opportunistic' | 'starttls' | 'implicit';
  /** Without a `mechanism`, the first of `SMTP_MECHANISMS` that the relay offers is used. */
  credentials?: (Credentials & { mechanism?: string | undefined }) | undefined;
  /** For EHLO. */
  clientName?: string | undefined;
}

export const SMTP_MECHANISMS: readonly MechanismName[] = ['PLAIN', 'LOGIN', 'CRAM-MD5'];

/** Short, as a port that wants TLS from the start says nothing at all. */
const GREETING_PATIENCE_MS = 60_000;
/** What RFC 5321 section 4.5.3.2 asks for the end of the data. */
const REPLY_PATIENCE_MS = 600_000;
/** RFC 5321 section 4.5.3.1.4, less the line end. */
const LONGEST_COMMAND = 510;

/**
 * A connection to a relay that has been greeted, secured and signed in to, and on which single commands can be sent.
 * nodemailer's client can't do this job: its `send` goes on to DATA after a refused recipient, can't try addresses
 * without a message, and does not tell a loss before the final dot from one after it.
 */
export class SmtpChannel {
  private readonly connection: Connection;
  private extensions = new Map<string, string[]>();

  constructor(private readonly relay: Relay) {
    this.connection = new Connection(relay);
  }

  async open(): Promise<void> {
    const { connection } = this;
    const { tls, credentials } = this.relay;
    connection.patienceMs = GREETING_PATIENCE_MS;
    if (tls === 'implicit') await connection.startTls();
    expectSuccess(await readReply(connection), 'the server turned the connection away');
    connection.patienceMs = REPLY_PATIENCE_MS;
    await this.hello();
    if (tls === 'starttls' || (tls === 'opportunistic' && this.offers('STARTTLS'))) {
      expectSuccess(await this.command('STARTTLS'), 'the server refused STARTTLS');
      await connection.startTls();
      // What was offered in the clear no longer counts (RFC 3207 section 4.2).
      await this.hello();
    }
    if (credentials) await this.signIn(credentials, credentials.mechanism);
  }

  get isLost(): boolean {
    return this.connection.isLost;
  }

  offers(extension: '8BITMIME' | 'SMTPUTF8' | 'STARTTLS'): boolean {
    return this.extensions.has(extension);
  }

  /** In bytes, if the relay states one (RFC 1870). */
  get sizeLimit(): number | undefined {
    const [size = ''] = this.extensions.get('SIZE') ?? [];
    return (/^\d+$/.test(size) && Number(size)) || undefined;
  }

  /** If this throws, the line was not sent. */
  send(line: string, shown = line): void {
    expectSilence(this.connection);
    this.connection.sendCommand(line, shown);
  }

  reply(): Promise<Reply> {
    return readReply(this.connection);
  }

  async command(line: string, shown = line): Promise<Reply> {
    this.send(line, shown);
    return this.reply();
  }

  /** Sends part of a message, and waits until there is room for more. */
  async write(bytes: Uint8Array): Promise<void> {
    expectSilence(this.connection);
    await this.connection.sendBytes(bytes);
  }

  close(): void {
    this.connection.close();
  }

  private async hello(): Promise<void> {
    const name = this.relay.clientName || ownName();
    const reply = await this.command(`EHLO ${name}`);
    this.extensions = isSuccess(reply) ? extensionsIn(reply) : new Map();
    // A server that does not know EHLO may know HELO (RFC 5321 section 3.2). With 421 it is closing the connection.
    const triesHelo = !isSuccess(reply) && reply.code !== 421 && this.relay.tls !== 'starttls';
    expectSuccess(triesHelo ? await this.command(`HELO ${name}`) : reply, 'the server refused the greeting');
  }

  private async signIn(credentials: Credentials, mechanism: string | undefined): Promise<void> {
    const offered = this.extensions.get('AUTH');
    if (!offered) throw new ConnectionFailure('the server does not offer AUTH');
    const reply = await authenticate<Reply>(
      {
        offered,
        preferred: SMTP_MECHANISMS,
        longestCommand: LONGEST_COMMAND,
        send: (line, shown) => this.command(line, shown),
        challengeIn: ({ code, text }) => (code === 334 ? text.slice('334 '.length) : undefined),
        unusable: (reason) => new ConnectionFailure(reason),
      },
      credentials,
      mechanism,
    );
    expectSuccess(reply, 'the server refused the sign-in');
  }
}

const isSuccess = ({ code }: Reply) => code < 300;

function expectSuccess(reply: Reply, failure: string): void {
  if (!isSuccess(reply)) throw new ConnectionFailure(`${failure}: ${reply.text}`, reply.code);
}

/** EHLO takes a whole domain name or an address in brackets, and some relays refuse anything else. */
function ownName(): string {
  const name = hostname();
  if (isIPv4(name)) return `[${name}]`;
  return name.includes('.') ? name : '[127.0.0.1]';
}
