import { createHmac } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { PopConnection, type PopServer } from './connection.ts';

export interface PopLogin {
  user: string;
  /** For XOAUTH2, the access token. */
  password: string;
  /** A SASL mechanism, or true for the best that the server offers. Without this, USER and PASS. */
  sasl?: string | boolean | undefined;
}

export interface PopEntry {
  /** Holds for this connection only. */
  number: number;
  size: number;
  /** The same in every connection (UIDL). Undefined if the server has none. */
  id: string | undefined;
}

const REPLY_LENGTH = 16 * 1024;
const LISTING_BYTES = 64 * 1024 * 1024;
const CHUNK_LENGTH = 64 * 1024;

/** The answers to a mechanism's challenges, in turn. */
const MECHANISMS = new Map<string, (login: PopLogin) => ((challenge: Buffer) => string)[]>([
  ['CRAM-MD5', ({ user, password }) => [(text) => `${user} ${createHmac('md5', password).update(text).digest('hex')}`]],
  ['PLAIN', ({ user, password }) => [() => `\0${user}\0${password}`]],
  ['LOGIN', ({ user, password }) => [() => user, () => password]],
  // A second challenge describes a failure, and wants an empty answer.
  ['XOAUTH2', ({ user, password }) => [() => `user=${user}\x01auth=Bearer ${password}\x01\x01`, () => '']],
]);

/**
 * Logs in (RFC 1939, 2595 and 5034), runs `use` and quits, which is when the server carries out removals.
 * A login that the server rejects is a MailhouseError of the kind 'refused'; a passing fault is one of 'system'.
 */
export async function withPop<T>(server: PopServer, login: PopLogin, use: (client: PopClient) => Promise<T>) {
  if (/[\0\r\n]/.test(login.user + login.password)) {
    throw new MailhouseError('invalid', 'a user name or password may not contain a line break');
  }
  const connection = new PopConnection(server);
  try {
    const client = new PopClient(connection, server);
    await client.start(login);
    const result = await use(client);
    await client.quit();
    return result;
  } finally {
    connection.close();
  }
}

export class PopClient {
  constructor(
    private readonly connection: PopConnection,
    private readonly server: PopServer,
  ) {}

  async start(login: PopLogin): Promise<void> {
    if (this.server.security === 'tls') await this.connection.startTls();
    this.expectOk(await this.reply(), 'no greeting');
    if (this.server.security === 'starttls') {
      this.expectOk(await this.send('STLS'), 'it does not offer TLS');
      await this.connection.startTls();
    }
    const reply = await (login.sasl ? this.authenticate(login) : this.givePassword(login));
    if (reply.startsWith('+OK')) return;
    const { message } = this.connection.error(`unable to log in as ${login.user}: ${reply}`);
    throw new MailhouseError(/\[(?:IN-USE|LOGIN-DELAY|SYS\/TEMP)/.test(reply) ? 'system' : 'refused', message);
  }

  async list(): Promise<PopEntry[]> {
    this.expectOk(await this.send('LIST'), 'unable to list the mail');
    const sizes = await this.numberedLines();
    const ids = new Map((await this.send('UIDL')).startsWith('+OK') ? await this.numberedLines() : []);
    return sizes.map(([number, size]) => ({ number, size: Number(size) || 0, id: ids.get(number) }));
  }

  /** The message, with LF line ends. A larger one than `maxBytes` is an error of the kind 'limit'. */
  async retrieve(number: number, maxBytes = Number.POSITIVE_INFINITY): Promise<Buffer> {
    this.expectOk(await this.send(`RETR ${number}`), `unable to get message ${number}`);
    return this.readText(maxBytes);
  }

  async remove(number: number): Promise<void> {
    this.expectOk(await this.send(`DELE ${number}`), `unable to remove message ${number}`);
  }

  async quit(): Promise<void> {
    this.expectOk(await this.send('QUIT'), 'unable to finish');
  }

  private async givePassword({ user, password }: PopLogin): Promise<string> {
    const reply = await this.send(`USER ${user}`);
    return reply.startsWith('+OK') ? this.send(`PASS ${password}`, 'PASS (hidden)') : reply;
  }

  private async authenticate(login: PopLogin): Promise<string> {
    const capabilities = (await this.send('CAPA')).startsWith('+OK') ? String(await this.readText(LISTING_BYTES)) : '';
    const offered = /^SASL (.*)/im.exec(capabilities)?.[1]?.toUpperCase().split(' ') ?? [];
    const wanted = typeof login.sasl === 'string' ? [login.sasl.toUpperCase()] : ['CRAM-MD5', 'PLAIN', 'LOGIN'];
    const name = wanted.find((each) => offered.includes(each));
    const answers = MECHANISMS.get(name ?? '')?.(login);
    if (!answers) {
      const reason = `it offers ${offered.join(', ') || 'no SASL'}, and we can use ${[...MECHANISMS.keys()].join(', ')}`;
      throw new MailhouseError(
        'refused',
        this.connection.error(`unable to use ${wanted.join(' or ')}: ${reason}`).message,
      );
    }
    let reply = await this.send(`AUTH ${name}`);
    for (const answer of answers) {
      if (!/^\+(?: |$)/.test(reply)) break;
      reply = await this.send(
        Buffer.from(answer(Buffer.from(reply.slice(2), 'base64'))).toString('base64'),
        '(hidden)',
      );
    }
    return reply;
  }

  private send(command: string, shown = command): Promise<string> {
    this.server.onTrace?.(`=> ${shown}`);
    this.connection.write(command);
    return this.reply();
  }

  private async reply(): Promise<string> {
    const line = await this.connection.readLine(REPLY_LENGTH);
    if (line === undefined) throw this.connection.error('its reply is too long');
    const reply = line.trimEnd().replace(/\p{Cc}/gu, '?');
    this.server.onTrace?.(`<= ${reply}`);
    return reply;
  }

  private expectOk(reply: string, failure: string): void {
    if (!reply.startsWith('+OK')) throw this.connection.error(`${failure}: ${reply}`);
  }

  private async numberedLines(): Promise<[number, string][]> {
    const lines = (await this.readText(LISTING_BYTES)).toString('latin1').matchAll(/^ *(\d+)[ \t]+(\S+)/gm);
    return Array.from(lines, ([, number, value = '']) => [Number(number), value]);
  }

  /** Up to the line with one dot. */
  private async readText(maxBytes: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let text = '';
    for (let room = maxBytes; ; ) {
      const line = await this.connection.readLine(room + '.\r\n'.length);
      if (line === '.\r\n') return Buffer.concat([...chunks, Buffer.from(text, 'latin1')]);
      const content = line?.slice(Number(line.startsWith('.'))).replace(/\r\n$/, '\n');
      if (content === undefined || content.length > room) {
        throw new MailhouseError('limit', `${this.server.host} sent more than the limit of ${maxBytes} bytes`);
      }
      room -= content.length;
      text += content;
      if (text.length < CHUNK_LENGTH) continue;
      chunks.push(Buffer.from(text, 'latin1'));
      text = '';
    }
  }
}
